"""A table that comes again: with a corrected row, with its doubts settled, or next month with the same headers."""

import csv
import io

import pytest

from bombcal import InputError, reduce_table
from support import DATA, EXAMPLES, bombcal, bombcal_json

RUNS = DATA / "awkward" / "runs"
FEEDS = (EXAMPLES / "feeds.csv").read_text("utf-8")
HAY = 17812.3  # J/g, from 1.0020 g


@pytest.fixture
def added(book, tmp_path):
    def of(text, name="feeds.csv", **options):
        (tmp_path / name).write_text(text, "utf-8")
        return book.add_table(tmp_path / name, **options)

    return of


def test_a_corrected_weight_is_offered_as_an_amendment(book):
    bombcal("notebook", "add", EXAMPLES / "feeds.csv")
    found = bombcal_json("notebook", "add", RUNS / "feeds-corrected.csv")
    offer = next(warning for warning in found["warnings"] if "1.02 g for 1.002 g" in warning)
    assert "--amend" in offer and "--new" in offer
    assert len(book.find()) == 4 and book.show(1)["value"] == pytest.approx(HAY, abs=0.1)
    bombcal("notebook", "add", RUNS / "feeds-corrected.csv", "--amend", "two digits were swapped")
    run = book.show(1)
    assert run["value"] == pytest.approx(HAY * 1.002 / 1.02, abs=0.1)
    assert [(each["key"], each["why"]) for each in run["amendments"]] == [("sample.weight", "two digits were swapped")]
    for path in (RUNS / "feeds-corrected.csv", EXAMPLES / "feeds.csv"):  # the older table must not undo it
        assert not book.add_table(path, amend="again")["corrected"]
    assert len(book.find()) == 4 and book.show(1)["value"] == run["value"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("24.900", "24.910"),
        ("hay,2026-03-02,1.0020", "straw,2026-03-02,1.0020"),
        ("2026-03-02,1.0020", "2026-03-01,1.0020"),
        ("1.0020,23.120", "1.0200,23.210"),
        ("7.5,6.8", "7.5,8.6"),
    ],
)
def test_any_correction_leaves_four_runs(book, added, old, new):
    added(FEEDS)
    found = added(FEEDS.replace(old, new), "feeds v2.csv")
    assert [(each["run"], each["amended"]) for each in found["corrected"]] == [(1, False)]
    added(FEEDS.replace(old, new), "feeds v2.csv", amend="a slip")
    assert len(book.find()) == 4 and not added(FEEDS.replace(old, new))["corrected"]


def test_other_burns_are_added(book, added):
    added(FEEDS)
    assert not added(FEEDS + "hay,2026-03-02,1.0020,23.500,25.281,7.5,6.8,2410,91.5,AB\n")["corrected"]
    assert not added(FEEDS.replace("2026-03", "2026-04").replace("23.", "23.0").replace("22.", "22.8"))["corrected"]
    added((RUNS / "feeds-corrected.csv").read_text("utf-8"), new=True)
    assert len(book.find()) == 10


def test_a_doubt_keeps_a_run_from_being_signed_until_it_is_settled(book, tmp_path):
    (run,) = book.add_table(RUNS / "tape.csv")["runs"]
    assert run["status"] == "preliminary" and '--column "3=aid"' in bombcal("notebook", "show", 1).stderr
    with pytest.raises(InputError):
        book.sign([1])
    (tmp_path / "export.csv").write_bytes(book.export("csv"))
    assert reduce_table(tmp_path / "export.csv").as_json()["runs"][0]["status"] == "preliminary"
    (run,) = book.add_table(RUNS / "tape.csv", columns={"Tape": "aid 26.4 MJ/kg"})["runs"]
    assert (run["run"], run["status"], run["value"]) == (1, "final", pytest.approx(45597.1, abs=0.1))
    book.sign([1])


def test_a_layout_is_settled_once(added):
    header = "Sample,Date,Weight (g),Rise (K),EE,Oil film (cm)\n"
    answers = {"columns": {"EE": "energy_equivalent J/K", "6": "ignore", "row 3": "ignore"}, "dates": "month-first"}
    added(header + "A,03/02/26,1,2,10000,4\nB,03/02/26,1,2.1,10000,4", **answers)
    found = added(header + "C,04/05/26,0.5,2.2,10000,4\nD,04/05/26,0.8,2.4,10000,4", "april.csv")
    assert [(run["at"], run["value"]) for run in found["runs"]] == [
        ("2026-04-05", pytest.approx(44000)), ("2026-04-05", pytest.approx(30000))
    ]  # fmt: skip
    assert '"5=energy_equivalent J/K"' in found["notes"][0]
    with pytest.raises(InputError, match="has no unit"):
        added(header.replace("Rise (K),EE", "EE,Rise (K)") + "E,04/05/26,0.5,2400,2.2,4")
    (run,) = added(header + "F,05/05/26,1,2.5,2400,4", "may.csv", columns={"EE": "energy_equivalent cal/K"})["runs"]
    assert run["value"] == pytest.approx(2400 * 4.184 * 2.5)


def test_harmless_columns_come_back_out(book, added):
    added("Sample,Weight (g),Rise (K),EE (J/K),Analyst,Lot no.,Room (°C)\nA,1,2,10000,Ana,=007,21.5")
    shown = book.show(1)
    assert shown["operator"] == "Ana" and "Ana" in book.report(1)
    (row,) = csv.DictReader(io.StringIO(book.export("csv").decode("utf-8-sig")))
    assert (row["operator"], row["carried: Lot no."], row["carried: Room (°C)"]) == ("Ana", "'=007", "21.5")


def test_a_row_that_is_set_aside_after_its_import_is_to_be_excluded(book, added):
    added(FEEDS)
    warnings = added(FEEDS, columns={"row 4": "ignore"})["diagnostics"]
    assert [(each["field"], each["value"]) for each in warnings if each["code"] == "set-aside-run"] == [
        ("exclude", "2")
    ]
    book.exclude(2, "soot")
    assert "set-aside-run" not in [each["code"] for each in added(FEEDS, columns={"row 4": "ignore"})["diagnostics"]]
