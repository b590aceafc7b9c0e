"""How well a spread fits between limits."""

Index = float | None


def indices(mean: float, sigma: float | None, low: float | None, high: float | None) -> tuple[Index, Index]:
    """Cp and Cpk from the sigma within subgroups, or Pp and Ppk from the overall one. One limit gives the second."""
    if not sigma:
        return None, None
    margins = ([] if low is None else [mean - low]) + ([] if high is None else [high - mean])
    potential = None if low is None or high is None else (high - low) / (6 * sigma)
    return potential, min(margins) / (3 * sigma) if margins else None
