"""The `statistics:` part of a recipe."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from controller.core.fields import FileModel, Integer
from controller.results.statistics.charts import FEWEST_SUBGROUPS, FEWEST_VALUES, LARGEST_SUBGROUP

LONGEST_WINDOW = 10_000
Rule = Annotated[Integer, Field(ge=1, le=8)]


class StatisticsSettings(FileModel):
    subgroup: Annotated[Integer, Field(ge=1, le=LARGEST_SUBGROUP)] = 5
    """How many runs in a row form a subgroup. With 1, sigma comes from moving ranges and there is no X-bar/R chart."""
    window: Annotated[Integer, Field(ge=FEWEST_VALUES, le=LONGEST_WINDOW)] = 125
    """How many of the latest runs the figures cover. Errors, aborts and skipped runs do not count."""
    alarm: Annotated[tuple[Rule, ...], BeforeValidator(lambda rules: [rules] if isinstance(rules, str) else rules)] = ()
    """The Nelson rules, 1 to 8, that raise the process drift alarm. Default: none."""

    @model_validator(mode="after")
    def _check_window(self) -> Self:
        # The window's two ends cut one subgroup between them.
        if self.window < (least := (FEWEST_SUBGROUPS + 1) * self.subgroup):
            raise ValueError(
                f"a window of {self.window} is too short for subgroups of {self.subgroup}. Use {least} or more"
            )
        return self
