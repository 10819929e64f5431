"""From a record to a `pulse_plus_noise` model. Han et al., section 2."""

import itertools
import math
from collections.abc import Callable

import numpy as np
import scipy  # its parts load on first use, and scipy.signal is slow to

from rockspec.errors import InputError
from rockspec.model.motions.pulse_plus_noise import CloughPenzien, DoubleExponential, PulsePlusNoise, VelocityPulse
from rockspec.results.motions import Comparison, PulseFit
from rockspec.units import Array, Quantity
from rockspec_solvers.motions.measures import energy_times, running_integral
from rockspec_solvers.motions.pulse_extraction import NO_PULSE, PULSE, ExtractedPulse, extract_pulse
from rockspec_solvers.motions.pulse_plus_noise import Filters, PulsePlusNoiseProcess, Wavelet, double_exponential
from rockspec_solvers.motions.synthesis import MODELS, Model
from rockspec_solvers.motions.waveform import Motion, waveform

KEPT_ENERGY = [0.001, 0.998]
FEWEST_SAMPLES = 200
HALF_BANDWIDTH, TAPERS = 3, 5
FITTED_FREQUENCIES = (0.3, 150.0)  # rad/s
LARGEST_CUT = 0.03  # share of the noise's variance above half the sampling rate
LEAST_RATE_RATIO = 1.05  # of the envelope's rates; a fit tends to equal ones, with a scale that grows without end


def _short(value: float) -> float:
    """As the model is printed."""
    return float(f"{value:.6g}")


def _fit_wavelet(time: Array, velocity: Array, extracted: Array, period: float) -> Wavelet:
    """Eq. 2 has poor local minima. It is fitted to the extracted pulse from several starts, then to the velocity."""
    stride = max(1, int(period / 40 / time[1]))
    limits = ([0, period / 3, 0.3, 0, -4 * math.pi], [math.inf, 3 * period, 6, time[-1], 4 * math.pi])

    def refined(start: Array, target: Array) -> "scipy.optimize.OptimizeResult":
        return scipy.optimize.least_squares(
            lambda x: Wavelet(*x).velocity(time[::stride]) - target[::stride], start, bounds=limits
        )

    peak, middle = np.abs(extracted).max(), time[np.abs(extracted).argmax()]
    starts = (
        np.array([peak, stretch * period, 1.0, middle, phase])
        for stretch, phase in itertools.product((0.7, 1.0), (-math.pi / 2, 0, math.pi / 2, math.pi))
    )
    fits = [refined(refined(start, extracted).x, velocity) for start in starts]
    best = Wavelet(*min(fits, key=lambda fit: fit.cost).x)
    return Wavelet(*map(_short, best._replace(phase=math.remainder(best.phase, 2 * math.pi))))


def _fit_envelope(time: Array, residual: Array) -> tuple[float, float, float]:
    """Eq. 8 with a peak of 1, fitted to the residual's Hilbert envelope."""
    target = np.abs(scipy.signal.hilbert(residual))

    def rates(x: Array) -> tuple[float, float, float]:
        slow, fast = math.exp(x[0]), math.exp(x[0] + x[1])
        return 1 / float(double_exponential(np.array(x[1] / (fast - slow)), 1, slow, fast)), slow, fast

    def misfit(x: Array) -> Array:
        shape = double_exponential(time, *rates(x))
        return np.asarray(shape * (shape @ target) / (shape @ shape) - target)

    limits = ([math.log(0.01 / time[-1]), math.log(LEAST_RATE_RATIO)], [math.log(0.3 / time[1]), 8])
    fits = (scipy.optimize.least_squares(misfit, [math.log(rate / time[-1]), 1], bounds=limits) for rate in (1, 4, 12))
    scale, slow, fast = map(_short, rates(min(fits, key=lambda fit: fit.cost).x))
    return scale, slow, fast


def multitaper(values: Array, time_step: float) -> tuple[Array, Array]:
    """Circular frequencies above zero, and the two-sided power density at each."""
    tapers = scipy.signal.windows.dpss(values.size, HALF_BANDWIDTH, TAPERS)
    power = (np.abs(np.fft.rfft(tapers * values)) ** 2).mean(axis=0) * time_step / (2 * math.pi)
    return 2 * math.pi * np.fft.rfftfreq(values.size, time_step)[1:], power[1:]


def _as_estimated(envelope: Array, time_step: float) -> Callable[[Filters], Array]:
    """What `multitaper` gives on average for noise under this envelope. Tapers and envelope both blur a spectrum."""
    size, tapers = envelope.size, scipy.signal.windows.dpss(envelope.size, HALF_BANDWIDTH, TAPERS)
    length = 2 * scipy.fft.next_fast_len(size)
    overlap = np.fft.irfft((np.abs(np.fft.rfft(tapers * envelope, length)) ** 2).mean(axis=0))[:size]
    frequencies = 2 * math.pi * np.fft.rfftfreq(length, time_step)

    def expected(filters: Filters) -> Array:
        lagged = np.fft.irfft(filters.density(frequencies))[:size] * overlap
        return np.asarray(np.maximum(2 * np.fft.rfft(lagged).real[1:] - lagged[0], 1e-12 * lagged[0]))

    return expected


def _fit_filters(frequencies: Array, power: Array, expected: Callable[[Filters], Array]) -> Filters:
    """Whittle's likelihood, with the same weight on each octave.

    A plain fit would see only the spectrum's peak, and an isolated structure responds far below it.
    """
    band = (frequencies >= FITTED_FREQUENCIES[0]) & (frequencies <= min(FITTED_FREQUENCIES[1], 0.6 * frequencies[-1]))
    frequencies, power = frequencies[band], np.maximum(power[band], 1e-12 * power.max())

    def deviance(x: Array) -> Array:
        ratio = power / expected(Filters(*np.exp(x)))[band]
        return np.asarray(np.sign(ratio - 1) * np.sqrt(np.maximum(ratio - np.log(ratio) - 1, 0) / frequencies))

    level = math.log(np.average(power, weights=power))
    limits = ([level - 12, *np.log([1, 0.1, 0.1, 0.3])], [level + 8, *np.log([100, 1.5, 15, 1.5])])
    starts = ([level, *np.log([ground, 0.6, low, 0.7])] for ground in (5, 15, 40) for low in (0.5, 2))
    best = min(
        (scipy.optimize.least_squares(deviance, start, bounds=limits) for start in starts), key=lambda fit: fit.cost
    )
    return Filters(*map(_short, np.exp(best.x)))


def _step_for(filters: Filters, time_step: float) -> tuple[float, float]:
    """A step at which samples lose little of the noise, and the share that they keep."""
    while True:
        frequencies = np.geomspace(1e-3, math.pi / time_step, 4000)
        kept = float(2 * np.trapezoid(filters.density(frequencies), frequencies) / filters.variance())
        if kept >= 1 - LARGEST_CUT and filters.ground_frequency * time_step <= 1:
            return time_step, kept
        time_step /= 2


def _pulse_warnings(extracted: ExtractedPulse) -> list[str]:
    if extracted.indicator < NO_PULSE:
        return [f"the record has no pulse (indicator {extracted.indicator:.2f}), so the model is noise alone"]
    if extracted.indicator < PULSE:
        return [f"the record's pulse is doubtful (indicator {extracted.indicator:.2f})"]
    return []


def fit_pulse_plus_noise(motion: Motion) -> PulseFit:
    """The model whose pulse is the record's, and whose noise has the energy of the rest."""
    record = waveform(motion)
    step, whole_velocity = record.time_step, running_integral(record.acceleration, record.time_step)
    first, last = np.rint(np.nan_to_num(energy_times(record, KEPT_ENERGY)) / step).astype(int).tolist()
    extracted = extract_pulse(whole_velocity, step)
    if extracted is None or last - first < FEWEST_SAMPLES or (last - first) * step < 2:
        raise InputError(f"the record's shaking is too short to fit: it needs 2 s and {FEWEST_SAMPLES} samples")
    kept = slice(first, last + 1)
    residual, velocity = record.acceleration[kept], whole_velocity[kept]
    time: Array = np.arange(velocity.size, dtype=np.float64) * step

    wavelet, modelled = None, np.zeros(time.size)
    if extracted.indicator >= NO_PULSE:
        wavelet = _fit_wavelet(time, velocity, extracted.velocity[kept], extracted.period)
        residual, modelled = residual - wavelet.acceleration(time), wavelet.velocity(time)

    rates = _fit_envelope(time, residual)
    envelope, (frequencies, power) = double_exponential(time, *rates), multitaper(residual, step)
    expected_power = _as_estimated(envelope, step)
    filters = _fit_filters(frequencies, power, expected_power)
    model_step, sampled = _step_for(filters, min(step, 0.01))
    # The energy is matched after the envelope. The paper matches it before, and keeps only a fifth of it.
    energy, exposure = running_integral(residual**2, step)[-1], running_integral(envelope**2, step)[-1]
    filters = filters._replace(intensity=_short(filters.intensity * energy / (exposure * sampled * filters.variance())))

    model = PulsePlusNoise(
        duration=Quantity(_short(time[-1]), "s"),
        time_step=Quantity(model_step, "s"),
        pulse=None if wavelet is None else _pulse_spec(wavelet),
        envelope=DoubleExponential(
            scale=rates[0], slow_rate=Quantity(rates[1], "1/s"), fast_rate=Quantity(rates[2], "1/s")
        ),
        noise=CloughPenzien(
            two_sided_intensity=Quantity(filters.intensity, "m^2/s^3"),
            ground_frequency=Quantity(filters.ground_frequency, "rad/s"),
            ground_damping=filters.ground_damping,
            filter_frequency=Quantity(filters.filter_frequency, "rad/s"),
            filter_damping=filters.filter_damping,
        ),
    )
    expected = running_integral(envelope**2, step) * sampled * filters.variance()
    spectrum = expected_power(filters)
    return PulseFit(
        start=Quantity(first * step, "s"),
        pulse_indicator=extracted.indicator,
        has_pulse=wavelet is not None,
        explained_velocity=float(1 - ((velocity - modelled) ** 2).sum() / (velocity**2).sum()),
        residual_energy=Quantity(float(energy), "m^2/s^3"),
        model_energy=Quantity(float(expected[-1]), "m^2/s^3"),
        warnings=tuple(_pulse_warnings(extracted)),
        model=model,
        comparisons=(
            Comparison(title="Pulse", across="Time (s)", up="Velocity (m/s)", x=time, record=velocity, model=modelled),
            Comparison(
                title="Spectrum of the residual",
                across="Frequency (rad/s)",
                up="Two-sided density (m²/s³)",
                x=frequencies[frequencies <= FITTED_FREQUENCIES[1]],
                record=power[frequencies <= FITTED_FREQUENCIES[1]],
                model=spectrum[frequencies <= FITTED_FREQUENCIES[1]],
                logarithmic=True,
            ),
            Comparison(
                title="Energy of the residual",
                across="Time (s)",
                up="∫ a² dt (m²/s³)",
                x=time,
                record=running_integral(residual**2, step),
                model=expected,
            ),
        ),
    )


def _pulse_spec(wavelet: Wavelet) -> VelocityPulse:
    return VelocityPulse(
        peak_velocity=Quantity(wavelet.peak_velocity, "m/s"),
        period=Quantity(wavelet.period, "s"),
        cycles=wavelet.cycles,
        time=Quantity(wavelet.time, "s"),
        phase=Quantity(wavelet.phase, "rad"),
    )


@MODELS.register(PulsePlusNoise)
def _model(spec: PulsePlusNoise, record: Motion | None = None) -> Model:
    if record is None:
        return Model(PulsePlusNoiseProcess(spec))
    fit = fit_pulse_plus_noise(record)
    return Model(
        PulsePlusNoiseProcess(
            fit.model.changed(azimuth=spec.azimuth, horizontal_components=spec.horizontal_components)
        ),
        fit,
        fit.warnings,
    )
