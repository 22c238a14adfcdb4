"""What is known of one signal."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from ecgz._library import Call, CData, lib, new_struct, set_field, to_dataclass, to_text

LOWEST, HIGHEST = -(2**31), 2**31 - 1  # Samples have 32 bits.


@dataclass(frozen=True)
class Signal:
    label: str = ""
    units: str = ""
    rate: float = 0.0
    """In Hz; 0 if unknown, which turns the beat model off."""
    gain: float = 0.0
    """physical = (sample - baseline) / gain; 0 if unknown."""
    baseline: float = 0.0
    low: int = LOWEST
    high: int = HIGHEST
    """A sample between `low` and `high` is restored between them."""
    invalid: int | None = None
    """The sample that marks a gap."""
    exact: bool = False
    """Lossless whatever the targets."""
    frame_samples: int = 0
    """Its share of a frame, the shortest time with whole samples of every signal; 0 to find it."""

    def physical(self, samples: NDArray[np.integer]) -> NDArray[np.float64]:
        """The samples in the signal's units, with NaN for gaps."""
        values = (samples.astype(np.float64) - self.baseline) / (self.gain or 1.0)
        if self.invalid is not None:
            values[samples == self.invalid] = np.nan
        return values


def signal_from_c(struct: CData) -> Signal:
    invalid = struct.invalid if struct.has_invalid else None
    label, units = to_text(struct.label), to_text(struct.units)
    return to_dataclass(Signal, struct, label=label, units=units, invalid=invalid)


def signal_to_c(call: Call, signal: Signal) -> CData:
    struct = call.keep(new_struct("ecgz_signal"))
    struct.has_invalid = signal.invalid is not None
    for field in fields(signal):
        value = getattr(signal, field.name)
        if value is not None:
            set_field(struct, field.name, call.text(value) if field.type is str else value)
    return struct


def units_per_volt(units: str) -> float:
    """0 if the units are not a voltage."""
    call = Call()
    return float(lib.ecgz_signal_steps_per_volt(signal_to_c(call, Signal(units=units, gain=1.0))))
