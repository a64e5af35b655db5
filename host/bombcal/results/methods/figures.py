"""The figures that each method finds. The fields carry their units, and are named as the keys of --json are."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bombcal.reduction.experiment import Material
from bombcal.reduction.formula import Formula
from bombcal.results.bases import BASES


@dataclass(frozen=True, kw_only=True)
class Figures:
    """The figures that every result has, as None where its method has no such thing."""

    standard_state_correction_J: float | None = None
    nitric_acid_J: float | None = None
    combustion_energy_J_per_g: float | None = None
    combustion_enthalpy_kJ_per_mol: float | None = None
    formation_enthalpy_kJ_per_mol: float | None = None
    gross_J_per_g: float | None = None

    @property
    def specific_energy(self) -> float:
        """A measurement's main result, in J/g: ΔcU°, or the gross value."""
        found = self.combustion_energy_J_per_g if self.gross_J_per_g is None else self.gross_J_per_g
        assert found is not None
        return found

    def as_json(self) -> dict[str, Any]:
        """Return each figure under its own name."""
        return dict(vars(self))


@dataclass(frozen=True, kw_only=True)
class ElectricalFigures(Figures):
    """The figures of a calibration with a heater."""

    electrical_J: float


@dataclass(frozen=True, kw_only=True)
class BurnFigures(Figures):
    """The figures that all methods for a combustion have."""

    sample_mass_g: float
    ignition_J: float
    auxiliary_J: float
    soot_J: float  # negative: what it would have given
    run_equivalent: float  # with this run's water in the bucket; in J/K, or for each unit of area


@dataclass(frozen=True, kw_only=True)
class StandardStateFigures(BurnFigures):
    """The figures of a pure compound, by the Washburn corrections."""

    formula: Formula
    molar_mass_g_per_mol: float
    auxiliary_mass_g: float
    certificate_factor: float | None  # for a calibration with a certified standard
    bomb_process_J: float
    reference_temperature_K: float
    initial_temperature_K: float
    final_temperature_K: float
    temperature_correction_K: float
    initial_contents_J_per_K: float
    final_contents_J_per_K: float
    nitric_acid_mol: float
    nitric_acid_energy_kJ_per_mol: float
    kirchhoff_J_per_g: float  # from the reference temperature to 298.15 K
    combustion_energy_kJ_per_mol: float
    substances: tuple[Material, ...]  # the sample first
    known_energies_J: tuple[float, ...]  # m ΔcU° of each substance after it
    carbon_dioxide_recovery: float | None

    def as_json(self) -> dict[str, Any]:
        """Return the figures, with the formula as text and the data that were used for each substance."""
        found = super().as_json() | {"formula": str(self.formula), "substances": [*map(_data_of, self.substances)]}
        del found["known_energies_J"]  # they follow from the substances
        if self.carbon_dioxide_recovery is None:  # so that a stored result of an earlier version stays equal
            del found["carbon_dioxide_recovery"]
        return found


def _data_of(material: Material) -> dict[str, Any]:
    energy = material.combustion_energy
    return {
        "name": material.name,
        "formula": str(material.formula),
        "phase": material.phase,
        "mass_g": material.mass * 1e3,
        "molar_mass_g_per_mol": material.molar_mass * 1e3,
        "density_g_per_cm3": material.density / 1e3,
        "heat_capacity_J_per_g_K": material.heat_capacity / 1e3,
        "du_dp_J_per_g_MPa": material.du_dp * 1e3,
        "combustion_energy_J_per_g": None if energy is None else energy / 1e3,
    }


@dataclass(frozen=True)
class CalorificValues:
    """A fuel's values on one basis. The net value needs its hydrogen."""

    gross_J_per_g: float
    net_J_per_g: float | None

    def as_json(self, u: "CalorificValues | None" = None) -> dict[str, Any]:
        """The two values, and their standard uncertainties `u` if those are given."""
        return vars(self) | ({f"u_{key}": value for key, value in vars(u).items()} if u else {})


class Quantity(NamedTuple):
    """The name of one of a run's results: a fuel's gross or net value on one basis, or else VALUE."""

    basis: str
    is_net: bool = False

    @property
    def words(self) -> str:
        """A calorific value's name for a reader, like "net, as received"."""
        return f"{'net' if self.is_net else 'gross'}, {BASES[self.basis]}"


VALUE = Quantity("")  # what the run was made to find: the energy equivalent, ΔcU° or the gross value as analysed
AS_ANALYSED = Quantity("as_analysed")  # a fuel's VALUE, as one of its bases
DRY = Quantity("dry")
CALORIFIC_VALUES = [Quantity(basis, is_net) for is_net in (False, True) for basis in BASES]

Bases = dict[str, CalorificValues]  # by "as_analysed", "dry", "as_received" and "dry_ash_free"


def bases_as_json(bases: Bases) -> dict[str, Any]:
    """Return each basis with its two values."""
    return {basis: values.as_json() for basis, values in bases.items()}


@dataclass(frozen=True, kw_only=True)
class FuelFigures(BurnFigures):
    """The figures of a fuel, for each gram weighed in air."""

    sulfur_J: float
    net_J_per_g: float | None
    bases: Bases

    def as_json(self) -> dict[str, Any]:
        """Return the figures, with the bases as plain dictionaries."""
        return super().as_json() | {"bases": bases_as_json(self.bases)}


@dataclass(frozen=True, kw_only=True)
class EnteredFigures(Figures):
    """The figures of a finished value. A fuel's has its bases, and a compound's its formula."""

    formula: Formula | None = None
    net_J_per_g: float | None = None
    bases: Bases = field(default_factory=dict)

    def as_json(self) -> dict[str, Any]:
        """Return the figures, with the formula as text and the bases as plain dictionaries."""
        return super().as_json() | {"formula": str(self.formula or ""), "bases": bases_as_json(self.bases)}
