import io
import json
import pickle
from collections import namedtuple
from decimal import Decimal

import pytest

import exact_knapsack as ek

SQUAD = {
    "Player": ["Ann", "Bo", "Cy", "Total"],
    "Team": ["red", "red", "blue", "blue"],
    "Rookie": [True, True, False, False],
    "Salary": [10, 20, 30, 60],
    "Points": [0.1, 0.2, 0.15, 0.45],
}
RECORDS = [dict(zip(SQUAD, row, strict=True)) for row in zip(*SQUAD.values(), strict=True)]
ASKED = {"value": "Points", "weight": "Salary", "capacity": 50}


def test_rows_are_of_the_tables_own_kind():
    assert ek.solve_table(RECORDS, **ASKED).rows == RECORDS[1:3]
    assert ek.solve_table(SQUAD, **ASKED).rows == {label: cells[1:3] for label, cells in SQUAD.items()}
    tuples = [namedtuple("Row", SQUAD)(**row) for row in RECORDS]
    assert ek.solve_table(tuples, **ASKED).rows == tuples[1:3]


def test_every_row_is_an_item_even_one_like_a_total():
    assert ek.solve_table(SQUAD, **ASKED | {"capacity": 120}).items == [0, 1, 2, 3]


def test_columns_are_found_and_noted():
    result = ek.solve_table({"Benefit": [Decimal(3), Decimal(4)], "Cost": ["$1,200.50", "$900"]}, capacity="$2,000")
    assert (result.items, repr(result.value), result.weight) == ([1], "Decimal('4')", 900)
    assert result.notes[0] == 'the value is column "Benefit" and the weight is column "Cost"'


def test_rules():
    assert ek.solve_table(SQUAD, value="Points", rules="count per Team <= 1").names == ["Bo", "Total"]
    assert ek.solve_table(SQUAD, value="Points", rules=["Rookie <= 1"]).value == 0.8
    assert ek.solve_table(SQUAD, value="Points", rules=["count where Rookie is False = 0"]).value == 0.3
    assert ek.solve_table(SQUAD, value="Points", rules=[(SQUAD["Salary"], "<=", 30)]).value == 0.3
    assert ek.solve_table(SQUAD, **ASKED, rules=["Cy needs Ann"]).names == ["Ann", "Bo"]
    assert ek.solve_table(SQUAD, **ASKED, required_column="Rookie").names == ["Ann", "Bo"]
    assert ek.solve_table(SQUAD, **ASKED, require="Ann", exclude=[1]).names == ["Ann", "Cy"]
    needs = SQUAD | {"Needs": [None, ["Ann", "Cy"], None, None]}
    assert ek.solve_table(needs, **ASKED, needs_column="Needs").names == ["Ann", "Cy"]


def test_a_ledger_has_only_one_side_in_each_row():
    ledger = {"Debit": [5, None, 9], "Credit": [None, 3, None]}
    assert ek.solve_table(ledger, capacity=2, goal="exact").items == [0, 1]
    with pytest.raises(ek.InputError, match='row 1, column "Debit"'):
        ek.solve_table(ledger | {"Credit": [None, None, 1]}, capacity=2, goal="exact")


def test_a_number_is_never_read_by_a_decimal_mark():
    table = {"value": [1, 5], "weight": ["1,1", "2,5"]}
    assert ek.solve_table(table, capacity=1.125, decimal="comma").items == [0]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"Points": [1, None, 1, 1]}, {}, '^row 1, column "Points": the cell is missing or NaN$'),
        ({"Team": ["a", "a", None, "b"]}, {"rules": "count per Team <= 1"}, 'row 2, column "Team"'),
        ({"Age": [1, 2, 3, None]}, {"rules": "Age <= 5"}, 'row 3, column "Age"'),
        ({"Stock": [1, None, 1, 1]}, {"quantity": "Stock"}, 'row 1, column "Stock"'),
        ({"Salary": [1, 2, "lots", 1]}, {}, 'row 2, column "Salary": "lots" is not a number'),
        ({"Salary": [1]}, {}, "differ in length"),
        ({}, {"value": "Pionts"}, 'no single column "Pionts".*value= and weight='),
        ({}, {"value": "E"}, 'no single column "E"'),
        ({}, {"value": 4}, "no column 4"),
        ({}, {"rules": "count per Taem <= 1"}, 'the nearest is "Team"'),
        ({}, {"require": "Zoe"}, '^there is no item "Zoe"'),
        ({}, {"sheet": 1}, "is for files"),
    ],
)
def test_errors(change, options, message):
    with pytest.raises(ek.InputError, match=message):
        ek.solve_table(SQUAD | change, **ASKED | options)


def test_a_notebook_shows_text_as_text():
    attack = "<script>alert(1)</script>"
    table = {attack: [attack, "b"], "value": [2, 1], "weight": [1, 1]}
    result = ek.solve_table(table, capacity=1, best=3, rules=ek.Rule(max=2, name=attack))
    for shown in (result, result.others[0], pickle.loads(pickle.dumps(result)), ek.curve_table(table)):
        assert "<script" not in shown._repr_html_()
        assert "&lt;script&gt;" in shown._repr_html_()
    assert "no choice" in ek.solve([1], [2], 1, goal="exact")._repr_html_()
    assert "and 970 more" in ek.solve([1] * 1000, [1] * 1000, 1000)._repr_html_()


def test_a_file_gives_its_rows_and_goes_through_a_workbook(repository, tmp_path):
    workbook = tmp_path / "chosen.xlsx"
    result = ek.solve_table(repository / "examples/projects.csv", capacity=250_000, output=workbook)
    assert (result.name, result.value, result.weight) == ("projects.csv", 220, Decimal("232050.5"))
    assert result.rows[-1] == {"Project": "Free museum Sundays", "Cost": Decimal("22400.5"), "Benefit": 18}
    again = ek.solve_file(workbook, capacity=250_000)
    assert again == result
    assert {row["selected"] for row in again.rows} == {1}
    with pytest.raises(ek.InputError, match="input"):
        ek.solve_file(workbook, capacity=1, output=workbook)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("3 50\n60 10\n100 20\n120 30\n", {}),
        ("3 50\n10 60\n20 100\n30 120\n", {"weight_first": True}),
        ("3\n0 60 10\n1 100 20\n2 120 30\n50\n", {}),
        ("10 20 30 60 100 120 50\n", {"format": "paper"}),
        ("1\n3 2 0\n60 100 120\n10 20 30\n1 1 1\n50 2\n", {"format": "orlib"}),
        ('{"values": [60, 100, 120], "weights": [10, 20, 30], "capacity": 50}', {}),
        ('{"value": 60, "weight": 10}\n{"value": 100, "weight": 20}\n{"value": 120, "weight": 30}', {"capacity": 50}),
        ("Wert;Gewicht\n60;10,0\n100;20,0\n120;30,0\n", {"capacity": 50}),
    ],
)
def test_formats(text, options):
    result = ek.solve_file(io.StringIO(text), **options)
    assert (result.value, result.items) == (220, [1, 2])
    (problem,) = ek.read(io.BytesIO(text.encode()), **options)
    assert ek.solve(problem) == result


def test_a_problem_that_is_read_keeps_all_that_its_file_says():
    items = [
        {"name": "a", "value": 1.5, "weight": 1, "quantity": "unlimited"},
        {"value": 1, "weight": 2, "required": True},
    ]
    text = json.dumps({"capacity": 9, "goal": "exact", "tolerance": 1, "items": items, "rules": [{"max": 4.5}]})
    assert ek.solve_file(io.StringIO(text)).status == "infeasible"
    (problem,) = ek.read(io.StringIO(text))
    assert ek.solve(problem).status == "infeasible"
    result = ek.solve(problem, capacity=6)
    assert (result.value, result.counts, result.names) == (Decimal("5.5"), [3, 1], ["a", ""])
    assert ek.solve(problem, goal="max", rules="count <= 2").counts == [1, 1]


def test_a_file_of_many_and_bad_files(tmp_path):
    path = tmp_path / "many.json"
    path.write_text("\n".join(json.dumps({"values": [n], "weights": [1], "capacity": 1}) for n in (5, 6)))
    assert [result.value for result in ek.solve_many(ek.read(path))] == [5, 6]
    with pytest.raises(ek.InputError, match="holds 2 problems"):
        ek.solve_file(path)
    with pytest.raises(FileNotFoundError):
        ek.read(tmp_path / "absent")
    with pytest.raises(ek.InputError, match='row 3, column "weight"'):
        ek.solve_file(io.StringIO("value,weight\n1,2\n3,x\n"), capacity=1)
