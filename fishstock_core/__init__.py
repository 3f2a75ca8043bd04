"""Stock assessment by mark-recapture. The names in `__all__` are the public API; all else may change."""

from typing import TYPE_CHECKING, Any

from fishstock_core.caution import Caution
from fishstock_core.errors import InputError
from fishstock_core.estimate import Estimate
from fishstock_core.methods.closed_models import closed_models
from fishstock_core.methods.darroch import darroch
from fishstock_core.methods.heterogeneity import chao
from fishstock_core.methods.jolly_seber import jolly_seber
from fishstock_core.methods.open_models import cormack_jolly_seber, popan
from fishstock_core.methods.petersen import bailey, chapman
from fishstock_core.methods.removal import delury, leslie, removal
from fishstock_core.methods.schnabel import schnabel, schumacher_eschmeyer
from fishstock_core.version import __version__ as __version__

if TYPE_CHECKING:
    from fishstock_core.assessment import assess

__all__ = [
    "Caution",
    "Estimate",
    "InputError",
    "assess",
    "bailey",
    "chao",
    "chapman",
    "closed_models",
    "cormack_jolly_seber",
    "darroch",
    "delury",
    "jolly_seber",
    "leslie",
    "popan",
    "removal",
    "schnabel",
    "schumacher_eschmeyer",
]


def __getattr__(name: str) -> Any:
    # It brings in pandas and the file readers, which a script that only calls an estimator need not wait for.
    if name == "assess":
        from fishstock_core.assessment import assess

        return assess
    raise AttributeError(f"module 'fishstock_core' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
