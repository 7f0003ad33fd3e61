import copy
import random

import pytest
import yaml

from maskengine.patterns.description.writing import changed_text, new_text

FLOW = """\
# Range 2, in May
format: 1
inputs: {diameter: 1.2 m}   # by tape
cuts:
  # along the arc
  - {file: a.csv,   frequency: 14 GHz, plane: tangent}  # repeated
  - {file: "b #2.csv", cut: [co, cross]}
"""
BLOCK = """\
format: 1
antenna:
    maker: Example  # not the seller
cuts:
-   frequency: 14 GHz  # nominal
    file: a.csv
    plane: tangent
-   file: b.csv
    cut:
    - co  # the first
    - cross
# the end"""
ONE_LINE = '{"format": 1, "cuts": [{"file": "a.csv"}, {"file": "b.csv"}]}  # exported\n'


def loaded(text):
    return yaml.load(text, yaml.BaseLoader)


def test_one_changed_value_changes_nothing_else():
    data = loaded(FLOW)
    data["cuts"][0]["frequency"] = "14.5 GHz"
    assert changed_text(FLOW, data, [0, 1]) == FLOW.replace("14 GHz", "14.5 GHz")


def test_keys_and_entries_come_and_go_in_the_layout_of_the_file():
    data = loaded(BLOCK) | {"band": "14 to 14.5 GHz"}
    del data["cuts"][0]["plane"]
    data["cuts"][0]["angles"] = "0:30"
    data["cuts"].append({"file": "c.csv"})
    expected = (
        BLOCK.replace("plane: tangent", 'angles: "0:30"')
        .replace("cuts:", "band: 14 to 14.5 GHz\ncuts:")
        .replace("# the end", "- {file: c.csv}\n# the end\n")
    )
    assert changed_text(BLOCK, data, [0, 1, None]) == expected


@pytest.mark.parametrize("text", [FLOW, BLOCK, ONE_LINE])
def test_any_change_gives_the_data_and_keeps_every_comment(text):
    rng = random.Random(1)
    comments = [line.partition("# ")[2] for line in text.splitlines() if "# " in line]
    values = ["x", "a: b", "1,5", "#1", "-3", 'it\'s "so"', "é [1]", ["p", "q, r"]]
    for _ in range(40):
        data = copy.deepcopy(loaded(text))
        origins = [place for place in (0, 1) if rng.random() < 0.8]
        data["cuts"] = [data["cuts"][place] for place in origins]
        for entry in data["cuts"]:
            entry.pop(rng.choice(["frequency", "plane", "cut", "none"]), None)
            entry[rng.choice(["frequency", "cut", "unit"])] = rng.choice(values)
        if rng.random() < 0.5:
            data["cuts"].append({"file": "new.csv"})
            origins.append(None)
        data.pop(rng.choice(["inputs", "antenna"]), None)
        data.setdefault(rng.choice(["inputs", "antenna"]), {})["model"] = rng.choice(values[:-1])
        changed = changed_text(text, data, origins)
        assert loaded(changed) == loaded(new_text(data)) == data
        assert all(comment in changed for comment in comments)
