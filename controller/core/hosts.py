"""Host names and addresses in the plant file."""

import ipaddress
import re
from typing import Annotated

from pydantic import AfterValidator

from controller.core.text import narrow, quoted

_NAME = re.compile(r"(?!-)[a-z0-9_-]{1,63}(\.(?!-)[a-z0-9_-]{1,63})*")
_LONGEST_NAME = 253


def parse_host(written: str) -> str:
    """In one spelling, so that two entries for one host compare equal."""
    host = narrow(written).lower().removesuffix(".")
    try:
        return str(ipaddress.ip_address(host.removeprefix("[").removesuffix("]")))
    except ValueError:
        # Digits alone would be taken for an address by the resolver, which reads 010 as 8.
        if len(host) > _LONGEST_NAME or not _NAME.fullmatch(host) or host.replace(".", "").isdigit():
            # What stands before an @ may be a password.
            shown = quoted(re.sub(r"(?s)^.*@", "...@", written[:1000]))
            raise ValueError(
                f"{shown} is not a host name or IP address. "
                "Write one such as line-pc or 127.0.0.1, with no scheme, port, wildcard or leading zeros"
            ) from None
    return host


Host = Annotated[str, AfterValidator(parse_host)]
