"""Mark-recapture estimators. The names in `__all__` are the public API; everything else may change."""

from fishstock_core.errors import InputError
from fishstock_core.estimate import Estimate
from fishstock_core.methods.closed_models import closed_models
from fishstock_core.methods.darroch import darroch
from fishstock_core.methods.jolly_seber import jolly_seber
from fishstock_core.methods.petersen import bailey, chapman
from fishstock_core.methods.schnabel import schnabel, schumacher_eschmeyer

__version__ = "1.0.0"
__all__ = [
    "Estimate",
    "InputError",
    "bailey",
    "chapman",
    "closed_models",
    "darroch",
    "jolly_seber",
    "schnabel",
    "schumacher_eschmeyer",
]
