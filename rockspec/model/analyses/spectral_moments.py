"""Moments of a linear structure's response, without sampling."""

from typing import ClassVar

from attrs import frozen

from rockspec.declaring.keys import choice
from rockspec.errors import InputError
from rockspec.model.analyses.base import ANALYSES, Approximation
from rockspec.model.motions.base import GroundMotion
from rockspec.model.motions.segmented import Segmented
from rockspec.model.motions.spectrum_compatible import SpectrumCompatible
from rockspec.model.systems.base import System
from rockspec.model.systems.linear import LinearSystem


@ANALYSES.register
@frozen(kw_only=True)
class SpectralMoments(Approximation):
    """Evolutionary spectra, their moments and reliability of a linear structure (Genovese and Muscolino)."""

    kind: ClassVar[str] = "spectral_moments"
    system_types: ClassVar[tuple[type[System], ...]] = (LinearSystem,)
    motion_types: ClassVar[tuple[type[GroundMotion], ...]] = (Segmented, SpectrumCompatible)

    method: str = choice(
        "exact",
        "as_published",
        doc="`exact` carries the response from one window into the next. `as_published` is the paper's Eq. 25, "
        "which jumps at each.",
        default="exact",
    )

    def check_motion(self, ground_motion: GroundMotion) -> None:
        if isinstance(ground_motion, SpectrumCompatible) and ground_motion.seed_record is not None:
            raise InputError("spectral_moments cannot use a seed_record; an analysis that samples the motions can")
