"""The tables of tests/data/laboratory-tables.toml. No final result is wrong, and the answers lead to the right ones."""

import csv
import re
import tomllib

import pytest

from bombcal import InputError, reduce_table
from support import DATA, bombcal_json
from support.workbooks import WRITERS

TABLES = tomllib.loads((DATA / "laboratory-tables.toml").read_text("utf-8"))
RIGHT, ROUNDED = 24900, 4  # J/g; the rises are rounded to 0.1 mK
BURN = "Sample,Weight (g),Rise (K),EE (J/K)"


def reduced(path, table, answers=None):
    data = table["text"].encode()
    if "workbook" in table:
        rows = csv.reader(table["text"].splitlines())
        cells = [[float(cell) if re.fullmatch(r"[\d.]+", cell) else cell or None for cell in row] for row in rows]
        data = WRITERS[table["workbook"]](cells, table["merged"])
    path.write_bytes(data)
    sheet = {"uncertainty": {"weighing": "0.1 mg"}, "auxiliary": table.get("aids", [])}
    return reduce_table(path, sheet=sheet, columns=answers, corrections="none").as_json()


def assert_right(run, table, value=RIGHT):
    assert run["value"] == pytest.approx(value, abs=ROUNDED)
    for basis in {"dry", "as_received"} & set(table):
        assert run["bases"][basis]["gross_J_per_g"] == pytest.approx(table[basis], abs=ROUNDED)
    assert run["date"] == table.get("date", run["date"])


def assert_all_right(found, table):
    values = [value for value in table.get("values", [RIGHT] * len(found["runs"])) if value]
    assert values and not found["errors"]
    for run, value in zip(found["runs"], values, strict=True):
        assert run["status"] == "final"
        assert_right(run, table, value)


@pytest.mark.parametrize("name", [name for name in TABLES if "held" not in TABLES[name]])
def test_it_is_final_and_right(name, tmp_path):
    found = reduced(tmp_path / "runs", TABLES[name])
    assert_all_right(found, TABLES[name])
    assert {each.code for each in found["warnings"]} <= {"usual-titrant", "assumed-titration"}


@pytest.mark.parametrize("name", [name for name in TABLES if "held" in TABLES[name]])
def test_it_is_held_back_until_it_is_right(name, tmp_path):
    table = TABLES[name]
    if "answers" in table:
        assert_all_right(reduced(tmp_path / "runs", table, table["answers"]), table)
    try:
        found = reduced(tmp_path / "runs", table)
    except InputError as error:
        assert "columns" in [each.field for each in (error.diagnostic, *error.diagnostic.parts)]
        return
    rows = sorted([*found["runs"], *found["errors"]], key=lambda row: row["row"])
    assert any(row.get("status") != "final" for row in rows)
    for row, value in zip(rows, table.get("values", [RIGHT] * len(rows)), strict=True):
        if row.get("status") == "final":
            assert_right(row, table, value)


def test_a_remark_that_nothing_contradicts_is_noted(tmp_path):
    found = reduced(tmp_path / "runs", {"text": f"{BURN},Huom\nA,0.8,1.992,10000,\nA,0.8,1.993,10000,siilo 3"})
    assert [run["status"] for run in found["runs"]] == ["final"] * 2
    assert not found["warnings"] and found["notes"] == ["Counted, with a remark that was not understood: row 3"]


def test_spellings_of_one_sample_share_a_mean(tmp_path):
    rows = [f"{name},0.8,1.992,10000" for name in ("Blé", "Ble\u0301", "BLÉ", "blé.")]
    (mean,) = reduced(tmp_path / "runs", {"text": "\n".join([BURN, *rows])})["means"]
    assert (mean["sample"], mean["count"]) == ("Blé", 4)


def test_a_unit_may_stand_in_the_header_and_below_it(tmp_path):
    text = f"{BURN},Fuse burnt (cm)\n,g,K,J/K,cm\nA,0.8,2.0016,10000,10"  # 10 cm give 96.2 J
    assert_all_right(reduced(tmp_path / "runs", {"text": text}), {})


def test_a_sample_too_poor_to_burn_brings_a_warning(tmp_path):
    found = reduced(tmp_path / "runs", {"text": f"{BURN}\nA,0.8,1.992,1500"})
    assert [each.code for each in found["warnings"]] == ["too-poor-to-burn"]


def test_the_flags_of_a_table_that_was_given_back_are_no_remarks(tmp_path):
    (tmp_path / "runs.csv").write_text(f"{BURN}\nA,0.8,1.992,10000\nA,0.8,2.1,10000\nB,0.8,2,10000")
    bombcal_json("reduce", tmp_path / "runs.csv", "--corrections", "none", "--out", tmp_path / "back.csv")
    again = bombcal_json("reduce", tmp_path / "back.csv", "--corrections", "none")
    assert [run["status"] for run in again["runs"]] == ["final"] * 3


def test_a_long_list_in_json_keeps_its_letters_and_its_flags(tmp_path):
    rows = [f"blé {number},0.8,1.992,10000,0.1" if number % 2 else f"{number},0.8,2,10000,0.1" for number in range(201)]
    (tmp_path / "runs.csv").write_text("\n".join([f"{BURN},Tape (g)", *rows]), "utf-8")
    runs = bombcal_json("reduce", tmp_path / "runs.csv")["runs"]
    assert [run["sample"] for run in runs] == [row.partition(",")[0] for row in rows]
    assert all('--column "5=aid"' in run["warnings"][0] for run in runs)
