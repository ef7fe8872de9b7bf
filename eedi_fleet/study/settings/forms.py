"""The forms of a fitted baseline. Each is a · size^−c · V^e with its own rule for e, so one fitter serves all."""

from dataclasses import dataclass

import numpy as np

from eedi_fleet.rules.arrays import Floats


@dataclass(frozen=True)
class Form:
    """e is fitted freely, or else is `fixed_e` + `e_per_c` · c."""

    fixed_e: float = 0.0
    e_per_c: float = 0.0
    free_e: bool = False

    @property
    def uses_speed(self) -> bool:
        return self != Form()

    @property
    def formula(self) -> str:
        if self.free_e:
            return "a · size^−c · V^e"
        per_c = f"(size/V^{self.e_per_c:g})".replace("^1)", ")") if self.e_per_c else "size"
        return f"a · {per_c}^−c" + (f" · V^{self.fixed_e:g}" if self.fixed_e else "")

    def linearised(self, ln_size: Floats, ln_speed: Floats) -> tuple[Floats, Floats]:
        """Regressors and an offset such that ln(curve) = regressors @ (ln a, c, free e) + offset."""
        if not self.uses_speed:
            ln_speed = np.zeros_like(ln_size)
        columns = [np.ones_like(ln_size), self.e_per_c * ln_speed - ln_size, *([ln_speed] if self.free_e else [])]
        return np.array(columns).T, self.fixed_e * ln_speed

    @property
    def to_coefficients(self) -> Floats:
        """The matrix that takes the fitted parameters to (ln a, c, e − `fixed_e`)."""
        return np.eye(3) if self.free_e else np.array([[1, 0], [0, 1], [0, self.e_per_c]], dtype=float)

    def coefficients(self, parameters: Floats) -> Floats:
        """(ln a, c, e) along the last axis."""
        return parameters @ self.to_coefficients.T + np.array([0, 0, self.fixed_e])


FORMS = {
    "line": Form(),
    "surface": Form(free_e=True),
    "speed_squared": Form(fixed_e=2),
    "speed_cubed": Form(fixed_e=3),
    "size_over_speed": Form(e_per_c=1),
    "size_over_speed_squared": Form(e_per_c=2),
}
