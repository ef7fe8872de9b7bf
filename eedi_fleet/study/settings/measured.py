"""The `[measured]` table of a study file: which ship-years count, and the baselines that rate them."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from eedi_fleet.settings import Settings
from eedi_fleet.study.settings.estimator import Estimator, EstimatorSettings
from eedi_fleet.study.settings.forms import FORMS, Form
from eedi_fleet.study.settings.study import Exponent, Label, Percent, StudySettings
from eedi_fleet.text import suggestion

CII = "cii"
_BUILT_IN_FITS = {
    "eeoi_line": {"index": "eeoi"},
    "aer_line": {"index": "aer", "estimator": "median"},
}


class MeasuredBaselineSettings(Settings):
    """A curve fitted to the ship-years of each type and year."""

    index: Literal["eeoi", "aer"]
    estimator: Estimator | None = None
    form: str | None = None
    e: Exponent | None = None
    e_per_c: Exponent | None = None
    label: Label | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.form is not None and (self.e, self.e_per_c) != (None, None):
            raise ValueError("give 'form', or 'e' and/or 'e_per_c', not both.")
        if self.form is not None and self.form not in FORMS:
            raise ValueError(f"'form' has the unknown name '{self.form}'. {suggestion(self.form, FORMS)}")
        return self

    @property
    def fitted_form(self) -> Form:
        return FORMS[self.form] if self.form else Form(self.e or 0.0, self.e_per_c or 0.0)


class MeasuredSettings(Settings):
    default_baselines: tuple[Literal["eeoi_line", "aer_line", "cii"], ...] = ("eeoi_line", "aer_line", "cii")
    baselines: dict[str, MeasuredBaselineSettings] = Field(default_factory=dict)
    min_distance_nm: NonNegativeFloat = 1_000
    max_distance_nm: PositiveFloat = 250_000
    min_cargo: NonNegativeFloat = 100
    max_cargo: PositiveFloat = 450_000
    min_passengers: NonNegativeFloat = 10
    max_passengers: PositiveFloat = 450_000
    cii_fixed_capacity_in_aer: bool = False
    cii_reductions_pct: dict[Annotated[int, Field(ge=1990, le=2100)], Percent] = Field(default_factory=dict)

    @field_validator("baselines", mode="before")
    @classmethod
    def _built_in_names_imply_the_rest(cls, baselines: Any) -> Any:
        if not isinstance(baselines, Mapping):
            return baselines
        if CII in baselines:
            raise ValueError(f"'{CII}' is IMO's line and is not fitted. Give your own baseline another name.")
        return {
            name: {**_BUILT_IN_FITS.get(name, {}), **table} if isinstance(table, Mapping) else table
            for name, table in baselines.items()
        }

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for figure in ("distance_nm", "cargo", "passengers"):
            if getattr(self, f"min_{figure}") >= getattr(self, f"max_{figure}"):
                raise ValueError(f"'min_{figure}' must be less than 'max_{figure}'.")
        for name, baseline in self.baselines.items():
            if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
                raise ValueError(f"the name '{name}' must be lower-case letters, digits and _, starting with a letter.")
            built_in = _BUILT_IN_FITS.get(name)
            if built_in and (baseline.index != built_in["index"] or baseline.fitted_form.uses_speed):
                raise ValueError(f"only the estimator and label of '{name}' can change. Give yours another name.")
        return self

    @property
    def baseline_names(self) -> list[str]:
        return list(dict.fromkeys([*self.default_baselines, *self.baselines]))

    @property
    def fitted_baselines(self) -> dict[str, MeasuredBaselineSettings]:
        return {
            name: self.baselines.get(name) or MeasuredBaselineSettings.model_validate(_BUILT_IN_FITS[name])
            for name in self.baseline_names
            if name != CII
        }


class MeasuredStudySettings(StudySettings):
    measured: MeasuredSettings = Field(default_factory=MeasuredSettings)

    @model_validator(mode="after")
    def _baseline_names_are_apart(self) -> Self:
        if shared := sorted(set(self.measured.baselines) & set(self.all_baselines)):
            raise ValueError(f"'measured.baselines.{shared[0]}' has the name of a design baseline. Choose another.")
        return self

    def estimator_of(self, baseline: MeasuredBaselineSettings) -> EstimatorSettings:
        """The rules of `[fit]` for fitting a curve, with the baseline's own estimator if it names one."""
        return self.fit.model_copy(update={"estimator": baseline.estimator or self.fit.estimator})
