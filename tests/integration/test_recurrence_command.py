"""`fleetlife recurrence` reads the same failures however a table spells them."""

import pytest
from pytest import approx


@pytest.fixture
def run(cli, tmp_path):
    def run(lines, *flags):
        (tmp_path / "t.csv").write_text("\n".join(lines.split()) + "\n")
        return cli("recurrence", str(tmp_path / "t.csv"), "--format", "json", *flags)

    return run


@pytest.mark.parametrize(
    ("lines", "flags"),
    [
        ("engine,days,event A,2,repair A,6,repair A,6,repair A,10,End B,4,repair B,5,End", ""),
        ("id,time,status B,5,0 A,10,0 A,6,1 A,2,1 B,4,1 A,6,1", ""),
        ("id,time,censored A,2,0 A,6,0 A,6,0 A,10,1 B,4,0 B,5,1", ""),
        ("id,time,status A,2,1 A,6,1 A,6,1 A,10,-1 B,4,1 B,5,-1", ""),
        ("id,time,event A,0,S A,2,F A,6,F A,6,F A,10,E B,0,S B,4,F B,5,E", ""),
        ("id,time,event A,2,seal A,6,seal A,6,rotor A,10,end B,4,seal B,5,end", ""),
        ("id,time,event A,2,CM A,3,PM A,6,CM A,6,CM A,10,retired B,4,CM B,5,retired", ""),
        ("id,start,stop,status A,0,2,1 A,2,6,1 A,6,6,1 A,6,10,0 B,0,4,1 B,4,5,0", ""),
        ("rig,t,n A,2,1 A,6,2 A,10,0 B,4,1 B,5,0", "--unit rig --time t --count n"),
        ("id,time,status A,2,1 A,4,1 A,0,1 A,4,0 B,4,1 B,1,0", "--between"),
        ("id,time,event A,2,failure A,6,failure A,6,failure B,4,failure B,5,end", "--end 10"),
    ],
)
def test_spellings(run, lines, flags):
    found = run(lines, "--at", "7", *flags.split()).json
    assert (found["units"], found["failures"], found["exposure"], found["mcf"]) == (2, 4, 15, 3)


def test_late_entry_gaps_and_costs(run):
    rows = "A,2,failure,10 A,9,end, B,3,start, B,4,failure,30 B,5,end, B,7,start, B,8,failure,8"
    found = run(f"unit,age,event,cost {rows} B,9,end,", "--at", "9").json
    assert (found["exposure"], found["mcf"], found["cost"]) == (13, 2, approx(10 + 15 + 4))


def test_what_the_data_cannot_say_is_null_with_a_remark(run):
    outcome = run("hours 3 9 14", "--at", "99")
    assert (outcome.json["mcf"], outcome.json["mcf_se"]) == (None, None)
    assert "cannot say" in outcome.err and "No end of watching" in outcome.err
    assert run("unit,age,event A,5,end B,7,end").json["status"] == "too_few_failures"


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("unit,age,event A,5,end A,7,failure", "line 3: the failure comes after"),
        ("unit,age,event A,2,failure A,3,start A,7,end", "line 2: the failure comes before"),
        ("unit,age,event A,5,failure A,7,fin", 'line 3: "fin" is not known'),
        ("unit,age,event A,5,2 A,7,1", "line 2: 2 is neither 0 nor 1"),
        ("unit,age,event B,9,end A,-5,failure", "line 3: the age is negative"),
        ("unit,age,count A,5,1.5 A,7,0", "line 2: the count must be a whole"),
        ("unit,age,event,cost A,5,1,3 A,6,1, A,7,0,", "line 3: the cost is missing"),
        ("unit,age,status A,5,1 A,9,1 A,2,0", "--between"),
        ("unit,age,what A,5,x A,7,y", "--failed"),
        ("rig,age,event A,5,1 A,7,0 B,9,0", "--unit"),
    ],
)
def test_bad_tables_are_refused(run, lines, words):
    outcome = run(lines)
    assert outcome.code == 2 and "t.csv" in outcome.err and words in outcome.err
