import pytest


def found(cli, *words):
    return {rule["id"] for rule in cli("list", *words, "--format", "json").json["rules"]}


@pytest.mark.slow
def test_by_words_in_any_case(cli):
    assert found(cli, "bo.1900", "CROSS") == {"BO.1900-0/cross-polar"}
    assert cli("list", "gazebo").out == "No rule matches.\n"


@pytest.mark.slow
@pytest.mark.parametrize("frequency", ["14.25", "14250 MHz"])
def test_by_frequency_and_kind(cli, frequency):
    ids = found(cli, f"frequency={frequency}", "--kind", "limit")
    assert {"S.524-9/14ghz", "S.524-9/14ghz-fm-tv", "47CFR25.218-2019/f1"} <= ids
    others = {"S.524-9/30ghz", "47CFR25.218-2019/h1", "F.1245-2/average", "M.1642-2/epfd-limit"}
    assert ids.isdisjoint(others)


@pytest.mark.slow
def test_a_table_with_no_row_there_is_left_out(cli):
    assert "RA.1631-0/typical-gain" in found(cli, "frequency=1.42")
    assert "RA.1631-0/typical-gain" not in found(cli, "frequency=1.5")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("word", "message"),
    [("frequncy=14", "did you mean 'frequency'"), ("frequency=14250", "at most 1000 GHz")],
)
def test_a_slip_is_no_empty_search(cli, word, message):
    done = cli("list", word)
    assert done.status == 2 and message in done.err
