"""What an archive says of itself."""

from dataclasses import dataclass

from ecgz._library import UNSET, CData, lib, to_dataclass, to_text


@dataclass(frozen=True)
class Quality:
    """Targets, or the error reached. A figure that does not apply is None."""

    prdn: float | None
    prd: float | None
    rms_error: float | None
    rms_error_unit: str | None
    """Either "steps", "V", or "units" for each signal's own."""
    max_error: float | None
    max_error_unit: str | None


@dataclass(frozen=True)
class Info:
    archive_format: int
    method: str
    level: int
    lossless: bool
    targets: Quality
    reached: Quality
    """Each figure is that of the signal where it is worst."""
    complete: bool
    damaged: bool
    """Salvage met changed or missing bytes."""
    block_count: int
    sample_count: int
    byte_count: int


UNIT_NAMES = {
    lib.ECGZ_UNIT_STEPS: "steps",
    lib.ECGZ_UNIT_VOLTS: "V",
    lib.ECGZ_UNIT_PHYSICAL: "units",
}


def info_from_c(struct: CData) -> Info:
    return to_dataclass(
        Info,
        struct,
        archive_format=struct.format,
        method=to_text(lib.ecgz_method_name(struct.method)),
        targets=_quality(struct.targets),
        reached=_quality(struct.reached),
    )


def _quality(struct: CData) -> Quality:
    prdn, prd = (None if percent == UNSET else percent for percent in (struct.prdn, struct.prd))
    return Quality(prdn, prd, *_amount(struct.rms_error), *_amount(struct.max_error))


def _amount(struct: CData) -> tuple[float, str] | tuple[None, None]:
    return (None, None) if struct.value == UNSET else (struct.value, UNIT_NAMES[struct.unit])
