"""The same few lives, as each tool would export them, from a file and from a frame."""

import io
import math
import warnings

import pandas as pd
import pytest
from pytest import approx

from pipelines.errors import InputError
from pipelines.lifetimes.table import read_lifetimes
from pipelines.settings.reading import TableSettings
from reliability_core import LifeData

INF = math.inf
# Lower, upper, entry and count.
TIMES = [(10, 10, 0, 1), (20, 20, 0, 1), (30, INF, 0, 1)]
GROUPED = [(10, 10, 0, 2), (30, INF, 0, 5)]
INSPECTED = [(0, 10, 0, 2), (10, 20, 0, 3), (30, INF, 0, 5)]
LATE = [(10, 10, 0, 1), (72, INF, 48, 1)]


def flagged(header, failed, survived):
    return f"Time,{header}|10,{failed}|20,{failed}|30,{survived}"


@pytest.fixture(params=["file", "frame"])
def read(request, tmp_path):
    def read(text, words=None, ignore=(), **named):
        text = text.replace("|", "\n") + "\n"
        if request.param == "file":
            (path := tmp_path / "t.csv").write_text(text, "utf-8")
            settings = TableSettings(words=words or {})
            data = read_lifetimes(path, named, settings, ignore=ignore).data
        else:
            with warnings.catch_warnings(action="ignore"):
                warnings.filterwarnings("error", ".*(is not used|mend the table)")
                frame = pd.read_csv(io.StringIO(text))
                data = LifeData.from_frame(frame, words=words, ignore=ignore, **named)
        return list(zip(data.lower, data.upper, data.entry, data.count, strict=True))

    return read


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (flagged("Suspended", "No", "Yes"), TIMES),
        (flagged("Censored?", 0, 1), TIMES),
        (flagged("Censored", "F", "T"), TIMES),
        (flagged("Censored", "", "x"), TIMES),
        (flagged("Censor", "F", "C"), TIMES),
        (flagged("Censor (1 = censored)", 0, 1), TIMES),
        (flagged("Status (0=failed)", 0, 1), TIMES),
        (flagged("status", 2, 1), TIMES),
        (flagged("Status", "Returned", "In service"), TIMES),
        (flagged("Status", "Failed", "Scrapped"), TIMES),
        (flagged("Result", "Fracture", "Run-out"), TIMES),
        (flagged("Pass/Fail", "F", "P"), TIMES),
        (flagged("Failed", "X", ""), TIMES),
        (flagged("Failure mode", "C", "censored"), TIMES),
        (flagged("mode", "seal", ""), TIMES),
        ("T,E|10,True|20,True|30,False", TIMES),
        ("Sample,Life (km)|a,10|b,20|c,30+", TIMES),
        ("Sample,Cycles,Failed|a,10,1|b,20,1|c,30,0|Total,60,2", TIMES),
        ("Time,Failed|h,|10,1|20,1|30,0", TIMES),
        ("Time,Censor,Freq|10,F,2|30,C,5", GROUPED),
        ("Number in State,State F or S,State End Time (hr)|2,F,10|5,S,30", GROUPED),
        ("Start,End,Frequency|*,10,2|10,20,3|30,*,5", INSPECTED),
        ("lower_bound,upper_bound,event,weights|0,10,0,2|10,20,0,3|30,inf,0,5", INSPECTED),
        ("Qty,Last Inspected,State,Time to State|2,0,F,10|3,10,F,20|5,20,S,30", INSPECTED),
        ("start,stop,event|0,10,1|48,72,0", LATE),
        ("Age (h),Entry age (days),failed|10,0,1|72,2,0", LATE),
    ],
)
def test_an_export_is_read_with_no_option(read, text, rows):
    assert read(text) == rows


@pytest.mark.parametrize(
    ("text", "question", "answer"),
    [
        (flagged("Censor", 0, 1), "failed.*marks a failure.*censored", {"censored": "Censor"}),
        (flagged("Censor", 1, 0), "failed.*marks a failure.*censored", {"failed": "Censor"}),
        (flagged("Status", "Seized", "ok"), "Seized.*failed", {"words": {"seized": "failed"}}),
        (flagged("Status", "Failed", "Returned"), "Returned", {"words": {"Returned": "removed"}}),
        (flagged("Broken", 1, 0), "failed.*censored", {"failed": "Broken"}),
        ("Time,failed,N|10,1,4|20,1,1|30,0,9", "how many units", {"ignore": ["N"]}),
        ("Time,failed,Start age|10,1,4|20,1,0|30,0,9", "watching", {"ignore": ["Start age"]}),
        ("Time,failed,in|10,1,days|20,1,hours|30,0,days", "units of time", {"ignore": ["in"]}),
        ("Time,failed,Suspended|10,1,4|20,1,0|30,0,9", "reverse", {"ignore": ["Suspended"]}),
    ],
)
def test_a_doubt_is_a_question_whose_answer_settles_it(read, text, question, answer):
    with pytest.raises((InputError, ValueError, UserWarning), match=question):
        read(text)
    assert read(text, **answer) == TIMES


def test_a_column_of_survivors_is_not_taken_for_the_failures(read):
    with pytest.raises((InputError, ValueError), match=r"censored.*marks the survivors"):
        read(flagged("Suspended", "No", "Yes"), failed="Suspended")


def test_a_frame_warns_of_a_count_that_it_was_not_given():
    frame = pd.DataFrame({"time": [5, 9], "event": [1, 0], "Frequency": [2, 7]})
    with pytest.warns(UserWarning, match="Frequency was used as count"):
        data = LifeData.from_frame(frame, time="time")
    assert (data.failures, data.survivors) == (2, 7)


@pytest.mark.parametrize(
    ("header", "cool", "hot", "in_use"),
    [("Temp (K)", 350, 400, 300), ("temp_f", 170.33, 260.33, 80.33), ("T", 76.85, 126.85, 26.85)],
)
def test_a_stress_is_read_in_the_unit_of_its_header(cli, tmp_path, header, cool, hot, in_use):
    """Lives are ten times as long at 350 K as at 400 K, which fixes the activation energy."""
    rows = [f"{t * k},0,{temp}" for k, temp in ((10, cool), (1, hot)) for t in (50, 100, 200)]
    (tmp_path / "a.csv").write_text("\n".join([f"time,Censor,{header}", *rows]) + "\n")
    options = ["--stress", f"{header}:arrhenius", "--use", f"{header}={in_use}"]
    fit = cli(
        "alt", "a.csv", *options, "--censored", "Censor", "--model", "lognormal", "--format", "json"
    ).json
    per_kelvin = math.log(10) / (1 / 350 - 1 / 400)
    assert fit["coefficients"][header] == approx(8.617333e-5 * per_kelvin, rel=1e-4)
    assert fit["use"]["median"] == approx(
        1000 * math.exp(per_kelvin * (1 / 300 - 1 / 350)), rel=1e-3
    )
    assert (fit["failures"], fit["survivors"], fit["use"]["stresses"]) == (6, 0, {header: in_use})
