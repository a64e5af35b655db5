"""One cell of a random table is changed, blanked or spoilt, or a column is added. No wrong result may be final."""

import csv
import io
import random
import re

import pytest

from bombcal import InputError, reduce_table
from support.workbooks import ods

CALORIE = 4.184
# Each quantity under some of its headers, with the range of its figures and their decimals.
QUANTITIES = {
    "weight": (["Weight (g)", "Einwaage [g]", "Masa de muestra (g)", "试样质量(g)"], 0.6, 1.1, 4),
    "initial": (["Initial temp (°C)", "Ti (°C)", "初温(℃)"], 21, 22, 3),
    "final": (["Final temp (°C)", "Tf (°C)", "终温(℃)"], 24, 24.5, 3),
    "equivalent": (["EE (J/K)", "Wärmekapazität [J/K]", "热容量(J/K)"], 9900, 10300, 1),
    "wire": (["Fuse burnt (cm)", "Alambre quemado (cm)"], 4, 9, 1),
    "acid": (["Nitric acid (J)", "Acide nitrique (J)"], 20, 60, 1),
    "cooling": (["Cooling correction (K)", "冷却校正(K)"], 0.005, 0.03, 4),
    "ignition": (["Ignition (J)", "Zündenergie [J]"], 5, 50, 1),
    "bag": (["Bag (g)", "Beutel [g]"], 0.05, 0.1, 4),
    "bag_energy": (["Bag energy (J/g)"], 46000, 46500, 0),
    "capsule": (["Capsule (g)"], 0.08, 0.12, 4),
    "capsule_energy": (["Capsule energy (J/g)", "Brennwert Kapsel [J/g]"], 18000, 20000, 0),
    "room": (["Room temperature (°C)", "室温(℃)"], 19, 25, 1),
    "protein": (["Protein (%)", "Fat (% DM)"], 5, 25, 1),
    "crucible": (["Crucible no.", "Lot"], 1, 40, 0),
}
NEEDED = ["weight", "initial", "final", "equivalent", "wire", "acid"]
OPTIONAL = [
    ["cooling"],
    ["ignition"],
    ["bag", "bag_energy"],
    ["capsule", "capsule_energy"],
    ["room"],
    ["protein"],
    ["crucible"],
]
HARMLESS = {"room", "protein", "crucible"}
SPOILT = ["#VALUE!", "#N/A", "#DIV/0!", "#WERT!", "=B2*C2", "?", "see note", "1.0.2", "0.9 or 1.1", "~1", "1O", "<0.1"]
COUNTING_UNITS = [
    "",
    "g",
    "mg",
    "oz",
    "J",
    "kJ",
    "cal",
    "Btu",
    "mL",
    "µL",
    "cm",
    "mm",
    "in",
    "K",
    "mK",
    "°C",
    "mmol",
    "K/min",
]
OTHER_UNITS = ["%", "ppm", "min", "s", "bar", "g/kg", "V"]


def gross(run):
    """Work a run out by hand. Nickel-chromium wire gives 2.3 cal/cm."""
    aids = sum(run.get(aid, 0) * run.get(f"{aid}_energy", 0) for aid in ("bag", "capsule"))
    heat = run["equivalent"] * (run["final"] - run["initial"] + run.get("cooling", 0))
    return (heat - run["wire"] * 2.3 * CALORIE - run["acid"] - run.get("ignition", 0) - aids) / run["weight"]


def figure(rng, name):
    return round(rng.uniform(*QUANTITIES[name][1:3]), QUANTITIES[name][3])


def random_word(rng):
    return "".join(rng.choice("bdgklmprsvz") + rng.choice("aeiou") for _ in range(4))


def random_table(rng):
    """Make the headers and the runs of a table. Each sample was burnt twice."""
    names = NEEDED + [name for group in OPTIONAL if rng.random() < 0.6 for name in group]
    headers = {name: rng.choice(QUANTITIES[name][0]) for name in rng.sample(names, len(names))}
    return headers, [{name: figure(rng, name) for name in names} for _ in range(rng.choice([2, 4]))]


def reduced(rng, path, headers, runs):
    delimiter, mark = rng.choice([",.", ";,", "\t."])
    rows = [["Sample", *headers.values()], *([f"feed {n // 2}", *map(run.get, headers)] for n, run in enumerate(runs))]
    cells = [[str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row] for row in rows]
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(cells)
    path.write_bytes(ods(rows) if rng.random() < 0.25 else text.getvalue().encode())
    found = reduce_table(path, corrections=rng.choice(["acid,wire", "none"])).as_json()
    final = {run["row"] - 2: run["value"] for run in found["runs"] if run["status"] == "final"}
    assert len(found["runs"]) + len(found["errors"]) == len(runs)
    return final, [each["header"] for each in found["other_columns"] if each["reason"]]


@pytest.mark.parametrize("seed", range(4))
def test_one_cell_is_changed_blanked_or_spoilt(seed, tmp_path):
    rng = random.Random(seed)
    for _ in range(60):
        headers, runs = random_table(rng)
        row, name, how = rng.randrange(len(runs)), rng.choice(list(headers)), rng.choice(["change", "blank", "spoil"])
        right = dict(enumerate(map(gross, runs)))
        runs[row][name] = {"change": figure(rng, name), "blank": rng.choice(["", "NaN"]), "spoil": rng.choice(SPOILT)}[
            how
        ]
        if how == "change":
            right[row] = gross(runs[row])
        elif name not in HARMLESS:
            del right[row]
        final, harmless = reduced(rng, tmp_path / "runs.csv", headers, runs)
        assert final == pytest.approx(right), (headers, runs)
        assert (headers[name] in harmless) == (name in HARMLESS)


@pytest.mark.parametrize("seed", range(2))
def test_one_header_is_blanked_or_spoilt(seed, tmp_path):
    rng = random.Random(seed)
    for _ in range(60):
        headers, runs = random_table(rng)
        name, word = rng.choice(list(headers)), random_word(rng)
        unit = "".join(re.findall(r"[(\[].*", headers[name]))
        headers[name] = rng.choice(["", "#REF!", f"{word} {unit}", f"{word} {headers[name]}"])
        try:
            final, _ = reduced(rng, tmp_path / "runs.csv", headers, runs)
        except InputError as refusal:
            assert "columns" in [each.field for each in (refusal.diagnostic, *refusal.diagnostic.parts)]
            continue
        assert final == pytest.approx({row: gross(runs[row]) for row in final}), (headers, runs)


@pytest.mark.parametrize("seed", range(4))
def test_a_column_is_added_under_a_random_name_and_unit(seed, tmp_path):
    rng = random.Random(seed)
    for _ in range(60):
        headers, runs = random_table(rng)
        right, unit = dict(enumerate(map(gross, runs))), rng.choice(COUNTING_UNITS + OTHER_UNITS)
        word = random_word(rng)
        name = rng.choice(["{}", "{}", "{} weight", "Mass of {}", "{} used", "{} heat", "Final {}"]).format(word)
        name = word if unit in OTHER_UNITS or "K" in unit or unit == "°C" else name
        headers["added"] = rng.choice(["{} ({})", "{} [{}]"]).format(name, unit) if unit else name
        for run in runs:
            run["added"] = round(rng.uniform(0.01, 2), 4)
        try:
            final, harmless = reduced(rng, tmp_path / "runs.csv", headers, runs)
        except InputError as refusal:
            assert refusal.diagnostic.field == "columns" and unit in COUNTING_UNITS
            continue
        is_harmless = unit in OTHER_UNITS
        assert final == pytest.approx(right if is_harmless else {}), headers["added"]
        assert (headers["added"] in harmless) == is_harmless
