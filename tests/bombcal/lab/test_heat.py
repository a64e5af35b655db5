"""`bombcal heat`: from curves and weights to heats of combustion."""

import re
from dataclasses import replace

import numpy as np
import pytest

import bombcal as api
from bombcal import InputError
from bombcal.lab.literature import known_value
from bombcal.reduction.formula import Formula
from bombcal.results.heat.burns import SharedSettings, WeighedBurn
from bombcal.results.heat.description import parse_description
from bombcal.results.heat.determination import determine
from bombcal.sheets.materials import built_in
from support import EXAMPLES, FIELD_FILES, bombcal, bombcal_json, needs_field_files

BENZOIC, NAPHTHALENE = EXAMPLES / "benzoic-acid.csv", EXAMPLES / "naphthalene.csv"
STANDARD, SAMPLE = "0.9912 g, wire 7.2 cm, acid 8.1 mL, thread 0 g", "0.6013 g, wire 6.8 cm, acid 7.4 mL, thread 0 g"


@pytest.fixture(scope="module")
def burn():
    """Makes a burn with any rise, without fitting a curve each time."""
    fitted = api.corrected_rise(api.read_curve(BENZOIC))

    def made(description, rise, is_standard=False, u_rise=1e-4, **settings):
        rise = replace(fitted, rise=rise, u_rise=u_rise)
        return WeighedBurn("curve.csv", rise, parse_description(description), is_standard, SharedSettings(**settings))

    return made


@needs_field_files
@pytest.mark.parametrize("wires", [("", ""), (", wire 0.0117 g", ", wire 0.0101 g")])
def test_naphthalene_from_a_students_two_curves(wires):
    folder = FIELD_FILES / "ustc"
    found = bombcal_json(
        "heat", "--standard", f"{folder / 'benzoic.txt'}=0.8284 g{wires[0]}", "--wire", "nickel",
        "--sample", f"{folder / 'naphthalene.txt'}=0.6055 g{wires[1]}",
    )  # fmt: skip
    assert abs(found["gross_J_per_g"] - 40200) < 2 * found["u_gross_J_per_g"]
    assert found["gross_J_per_g"] == pytest.approx(40200, rel=0.01)
    # The naphthalene's record ends early: 200 s less of it moves its rise by 0.9 %, and the uncertainty must show it.
    assert 0.003 < found["u_gross_J_per_g"] / 40200 < 0.009
    assert len(found["warnings"]) == 2 and "The rise is uncertain" in found["warnings"][1]


def test_the_report_can_be_checked_line_by_line(tmp_path):
    printed = bombcal(
        "heat", "--standard", f"{BENZOIC}={STANDARD}", "--sample", f"{NAPHTHALENE}={SAMPLE}", "--formula", "C10H8",
        "--report", tmp_path / "report.html",
    ).stdout  # fmt: skip
    formation, interval = map(float, re.search(r"ΔfH° +(\S+) ± (\S+) kJ/mol .*literature 78.5", printed).groups())
    assert abs(formation - 78.5) < interval < 25
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.count("<img") == 2
    checked = 0
    for line in re.findall(r"<td>([^<]* = [^<]*)</td>", page):
        *_, sum_, result = re.sub(r" (J/K|J/g|g/mol|kJ/mol|J|K|g)\b|, from.*", "", line).split(" = ")
        if re.fullmatch(r"[-+−×/()√²\d. ]+", sum_):
            worked = eval(
                sum_.translate(str.maketrans({"−": "-", "×": "*", "²": "**2", "√": "sqrt"})), {"sqrt": np.sqrt}
            )
            assert worked / (1000 if "q M" in line else 1) == pytest.approx(float(result), rel=2e-5, abs=0.11), line
            checked += 1
    assert checked == 11


def test_the_balance_by_hand(burn):
    standard = burn(
        "1.0000 g, wire 10 mg, thread 30 J, acid 10 cal",
        2.0,
        True,
        wire="nickel",
        standard_energy="26460 J/g",
        titrant="0.1 mol/L",
    )
    sample = burn("0,5000 g; wire = 20 mg; thread 0 g; acid 5 mL", 1.5, wire="3000 J/g", titrant="0.1 mol/L")
    found = determine([standard, sample], None)
    equivalent = (26460 + 32.42 + 30 + 41.84) / 2
    assert found.equivalent.value == pytest.approx(equivalent)
    assert found.samples[0].gross == pytest.approx((equivalent * 1.5 - 60 - 0.5 * 14.1 * 4.184) / 0.5)
    assert found.warnings == []


def test_one_standard_and_one_sample_are_each_good_to_a_thousandth(burn):
    told = ", wire 0 J, acid 0 J"
    (sample,) = determine([burn("1.0000 g" + told, 2.6, True), burn("0.5000 g" + told, 2.0)], None).samples
    assert sample.u / sample.gross == pytest.approx(np.sqrt(2) * 0.001, rel=0.01)


def test_a_weight_is_no_better_than_its_last_digit(burn):
    (sample,) = determine([burn("0.60 g, wire 0 J, acid 0 J", 2.4)], 10000).samples
    assert sample.u / sample.gross == pytest.approx(np.hypot(0.01 / np.sqrt(12) / 0.6, np.sqrt(2) * 0.001), rel=0.01)


@pytest.mark.parametrize("given", [False, True])
def test_benzoic_acid_as_a_sample_has_its_published_enthalpy(burn, given):
    """Its certificate is for burning in a bomb; the CRC Handbook's ΔfH° is -385.2 kJ/mol, and others give -384.8."""
    sample = burn("1.0000 g, formula benzoic acid", 2.6454)
    found = determine([sample], 10000) if given else determine([burn("1.0000 g", 2.6454, True), sample], None)
    assert found.samples[0].molar.as_json()["formation_enthalpy_kJ_per_mol"] == pytest.approx(-385.0, abs=0.5)


@pytest.mark.parametrize("standards", [1, 6])
def test_the_uncertainty_covers_what_was_left_out(burn, standards):
    """Each laboratory has its own wire, thread and acid, and tells of none."""
    rng, errors = np.random.default_rng(standards), []
    for _ in range(150):
        usual = rng.uniform(30, 110) + rng.choice([0, 70]) + rng.uniform(15, 60)

        def rise(heat, usual=usual):
            return (heat + usual + rng.normal(0, 25)) / 10000 * (1 + rng.normal(0, 1e-3)) + rng.normal(0, 1e-3)

        burns = [burn("1.0000 g", rise(26454), True, 1e-3) for _ in range(standards)]
        (sample,) = determine([*burns, burn("0.5000 g", rise(9000), u_rise=1e-3)], None).samples
        errors.append((sample.gross - 18000) / sample.u)
    assert 0.5 < np.sqrt(np.mean(np.square(errors))) < 1.6


def test_several_samples_and_the_mean_of_those_that_are_alike():
    samples = [(NAPHTHALENE, f"{weight} g, name Salicylic acid") for weight in (0.600, 0.603)] + [
        (BENZOIC, "mass 0.9920 g")
    ]
    found = api.heat([(BENZOIC, "0.9912 g"), (BENZOIC, "0.9800 g")], samples).as_json()
    (mean,) = found["means"]
    assert mean["sample"] == "Salicylic acid" and "gross_J_per_g" not in found and len(found["samples"]) == 3
    assert mean["gross_J_per_g"] == pytest.approx(np.mean([each["gross_J_per_g"] for each in found["samples"][:2]]))
    assert any("standards scatter" in warning for warning in found["warnings"])
    assert found["u_energy_equivalent_J_per_K"] > 0.0056 * found["energy_equivalent_J_per_K"]  # half of their gap


@pytest.mark.parametrize(
    ("description", "complaint"),
    [
        ("0.6013", "has no unit"),
        ("601.3 g", "cannot be right"),
        ("1,005 mg", "comma"),
        ("wire 7 cm", "must begin with the weight"),
        ("0.6 g, wire 7 cm, wire 8 cm", "twice"),
        ("0.6 g, soot 1 mg", "not understood"),
        ("0.6 g, formula NaCl", "Na"),
        ("0.6 g, thread 7 cm", "not understood"),
    ],
)
def test_a_mistake_names_its_file(description, complaint):
    with pytest.raises(InputError, match=rf"naphthalene\.csv: .*{complaint}"):
        api.heat(samples={NAPHTHALENE: description}, energy_equivalent="10000 J/K")


def test_a_wrong_formula_is_noticed():
    found = api.heat(samples={NAPHTHALENE: "0.6013 g"}, energy_equivalent="10050 J/K", formula="sucrose")
    assert any("should give roughly" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("name", "number"), [("naphthalene", "91-20-3"), ("sucrose", "57-50-1"), ("benzoic acid", "65-85-0")]
)
def test_the_built_in_literature_is_the_handbooks(name, number):
    reaction = pytest.importorskip("chemicals.reaction")
    assert built_in(name).formation_enthalpy == pytest.approx(reaction.Hfs(number, method="CRC"))


def test_a_named_isomer_is_not_set_beside_naphthalene():
    pytest.importorskip("chemicals")
    assert known_value(Formula.parse("C10H8"), ["run 2"], is_named=False).substance == "naphthalene"
    assert known_value(Formula.parse("C10H8"), ["azulene"], is_named=True).formation == pytest.approx(212.3e3, abs=3e3)


@pytest.mark.parametrize(
    "typed", ["1,005 g, fuse 7 cm", "“1.005 g, 7 cm of wire”", "1.005 g; wire7 cm", "weight=1.005 g fuse wire: 7 cm"]
)
def test_a_description_as_students_type_it(typed):
    assert parse_description(typed) == {"weight": "1.005 g", "wire": "7 cm"}


@pytest.mark.parametrize(
    ("typed", "complaint"),
    [
        ("0.6", 'the weight, "0.6", has no unit'),
        ("0.6 g, thread 10 cm", "thread 5 mg"),
        ("0.6 g, wires 7 cm", "A whole description"),
        ("0.6 g, name sugar, wires 7 cm", "more than a name"),
    ],
)
def test_what_is_not_understood_is_never_dropped(typed, complaint):
    with pytest.raises(InputError, match=complaint):
        parse_description(typed)


def test_a_length_is_no_kind_of_wire_and_a_weight_needs_its_quotes():
    with pytest.raises(InputError, match="comes after each weight"):
        SharedSettings(wire="7 cm")
    assert "in quotes" in bombcal("heat", "--standard", f"{BENZOIC}=0.9912", "g", code=2).stderr


def test_slips_that_leave_a_possible_result_bring_a_warning(burn):
    def warnings(sample, rise=2.4, **settings):
        return " ".join(determine([burn("1 g", 2.6, True, **settings), burn(sample, rise, **settings)], None).warnings)

    assert "curve.csv" not in warnings("0.6 g", standard_energy="-26.46 kJ/g")
    assert "check the weight" in warnings("6.0 g")
    assert "same curve" in warnings("0.6 g", 2.6)
    assert "swapped" in warnings("0.6 g, name benzoic acid")
    assert "6318 J/g" in warnings("0.6 g", standard_energy="6318 J/g")
    assert "(limit 5 %)" in warnings("0.6 g, thread 0.5 g")


@pytest.mark.parametrize(
    ("aid", "joules"),
    [
        ("aid 0.1000 g at 19300 J/g", 1930),
        ("capsule 0,1000 g at 19,3 kJ/g", 1930),
        ("aid 100 mg of gelatin (4600 cal/g)", 460 * 4.184),
        ("benzoic acid 0.1000 g", 2645.4),
        ("0.1000 g of benzoic acid", 2645.4),
        ("aid benzoic acid 0.1000 g at 26460 J/g", 2646),
        ("aid 0.1000 g at 19300 J/g; aid 0.0500 g benzoic acid", 1930 + 1322.7),
        ("name tar aid 0.1000 g at 19300 J/g", 1930),
        ("aid 0 g", 0),
    ],
)
def test_the_heat_of_an_aid_is_subtracted(burn, aid, joules):
    found = determine([burn(f"0.6000 g, {aid}, thread 50 J, wire 0 J, acid 0 J", 2.0)], 10000)
    assert found.samples[0].gross == pytest.approx((20000 - 50 - joules) / 0.6, abs=0.1)
    assert found.as_json()["aid_J"] == pytest.approx(joules, abs=0.05) and found.warnings == []


@pytest.mark.parametrize(
    ("aid", "complaint"),
    [
        ("aid 0.1 g", "needs its energy"),
        ("aid 0.1 g of capsule", "mineral oil"),
        ("aid at 19300 J/g", "not understood"),
        ("aid 0.1 g at 1930 J", "for each gram"),
        ("capsule 0.1 g", "not understood"),
    ],
)
def test_an_aid_is_never_dropped(aid, complaint):
    with pytest.raises(InputError, match=complaint):
        parse_description(f"0.6 g, {aid}")


@pytest.mark.parametrize("aid", ["aid 0.1000 g at 19300 J/g", "mineral oil 0.0420 g at 45952 J/g"])
def test_an_aid_leaves_the_molar_values_as_they_are(burn, aid):
    """Each aid gives 1930 J, which is 0.193 K. It adds about 1 J to the Washburn corrections, or 0.2 kJ/mol."""
    standard = burn(f"1.0000 g, {aid}", 2.6454 + 0.193, True)
    with_aid = determine([standard, burn(f"0.6000 g, {aid}, formula C10H8", 2.413 + 0.193)], None)
    without = determine([burn("1.0000 g", 2.6454, True), burn("0.6000 g, formula C10H8", 2.413)], None)
    assert with_aid.samples[0].molar.energies == pytest.approx(without.samples[0].molar.energies, abs=0.3)


def test_a_food_has_its_calories(burn):
    found = determine([burn("1.0000 g, serving 28 g, wire 0 J, acid 0 J", 2.092)], 10000).as_json()
    assert (found["Calories_per_g"], found["Calories_per_serving"]) == pytest.approx((5.0, 140.0))
    assert found["u_Calories_per_g"] == pytest.approx(found["u_gross_J_per_g"] / 4184)
    for name, is_food in (("roasted peanut 2", True), ("peanut shells", False), ("naphthalene", False)):
        assert ("Calories_per_g" in determine([burn(f"1.0000 g, name {name}", 2.0)], 10000).as_json()) == is_food
    words = "heat", "--sample", f"{BENZOIC}=0.9912 g", "--energy-equivalent", "10000 J/K", "--serving", "30 g"
    assert re.search(r"(?s)Calories \(kcal\) for each gram.*Calories in 30 g.*A label usually", bombcal(*words).stdout)
