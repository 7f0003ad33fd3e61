"""The HTTP API, against the commands and against values worked out by hand."""

import jsonschema
import pytest
from support import ROOT

pytestmark = pytest.mark.slow

RULE = "/api/rules/S.524-9/30ghz"
CASE = {"phi": 3, "elevation": 10, "stations": 4}
WORDS = ["S.524-9/30ghz", "phi=3", "elevation=10", "stations=4"]


def test_each_route_answers_as_its_command_and_as_described(client, cli):
    described = client.get("/api/openapi.json").json()
    swept = {"phi": "1:3:1", "small_antenna": False, "frequency": ["28000 MHz", "29 GHz"]}
    typed = ["phi=1:3:1", "small_antenna=false", "frequency=28000 MHz,29 GHz", "--unit", "dBW/MHz"]
    pairs = [
        ("", client.get("/api/rules"), ["list"]),
        ("", client.get("/api/rules?word=pfd&kind=limit"), ["list", "pfd", "--kind", "limit"]),
        ("/{rule_id}", client.get(RULE), ["show", WORDS[0]]),
        (
            "/{rule_id}/explain",
            client.post(f"{RULE}/explain", json={"inputs": CASE}),
            ["explain", *WORDS],
        ),
        (
            "/{rule_id}/evaluate",
            client.post(f"{RULE}/evaluate", json={"inputs": swept, "unit": "dBW/MHz"}),
            ["eval", WORDS[0], *typed],
        ),
    ]
    for route, answer, words in pairs:
        assert answer.json() == cli(*words, "--format", "json").json
        (operation,) = described["paths"][f"/rules{route}"].values()
        schema = operation["responses"]["200"]["content"]["application/json"]["schema"]
        jsonschema.validate(answer.json(), {**schema, "components": described["components"]})
        assert operation["security"] == [{"HTTPBearer": []}]
    assert described["servers"] == [{"url": "/api"}]


def test_values_and_gaps(client):
    rows = client.post(f"{RULE}/evaluate", json={"inputs": {**CASE, "phi": [1, 3]}}).json()["rows"]
    assert rows[0]["value"] is None and "Note 4" in rows[0]["reason"]
    # 19 - 25 log 3 + 2 - 10 log 4
    assert rows[1]["value"] == pytest.approx(3.05137, abs=1e-5)


@pytest.mark.parametrize(
    ("route", "body", "said"),
    [
        ("evaluate", {"inputs": {"phi": 400}}, "phi"),
        ("evaluate", {"inputs": {"phy": 3}}, "did you mean 'phi'"),
        ("evaluate", {"inputs": {}}, "phi"),
        ("evaluate", {"inputs": {"phi": True}}, "phi"),
        ("evaluate", {"inputs": {"phi": None}}, "'phi' must be a number"),
        ("evaluate", {"inputs": {"phi": []}}, "'phi' is empty"),
        ("evaluate", {"inputs": {"phi": ["2,5", 3]}}, "comma"),
        ("evaluate", {"inputs": {"phi": ["2,5"]}}, "comma"),
        ("evaluate", {"inputs": {"phi": "0:180:0.001"}}, "limit of 100000 rows"),
        ("evaluate", {"inputs": CASE, "unit": "m"}, "cannot convert"),
        ("evaluate", {"phi": 3}, "'phi'"),
        ("evaluate", [3], "no JSON object"),
        ("explain", {"inputs": {"phi": "2,5"}}, "one value is needed"),
        ("explain", {"inputs": {"phi": [2, 5]}}, "'phi' must be a number"),
    ],
)
def test_invalid_input_is_422(client, route, body, said):
    answer = client.post(f"{RULE}/{route}", json=body)
    assert answer.status_code == 422
    assert said in answer.json()["error"]


def test_a_body_that_is_no_json_is_422(client):
    for content in (b"{", b"", b'{"inputs": {"phi": "\xff"}}', b"[" * 100_000):
        headers = {"Content-Type": "application/json"}
        answer = client.post(f"{RULE}/evaluate", content=content, headers=headers)
        assert (answer.status_code, "no JSON object" in answer.json()["error"]) == (422, True)


def test_an_unknown_rule_is_404(client):
    answer = client.get("/api/rules/S.524-9/30gz")
    assert answer.status_code == 404
    assert "did you mean 'S.524-9/30ghz'" in answer.json()["error"]


def test_a_file_in_the_folder_counts_as_it_is_now(client, server):
    def explain():
        return client.post(f"{RULE}/explain", json={"inputs": {"phi": 3}})

    text = (ROOT / "rules/itu-r/S.524-9.yaml").read_text(encoding="utf-8")
    copy = server.folder / "copy.yaml"
    try:
        copy.write_text(text.replace(" 19 - 25", " 18 - 25"), encoding="utf-8")
        answer = explain().json()
        assert answer["value"] == pytest.approx(6.07197, abs=1e-5)
        assert list(answer["replaced"]) == ["S.524-9"]
        copy.write_text(text.replace(" 19 - 25", " 18 - * 25"), encoding="utf-8")
        answer = explain()
        assert (answer.status_code, "copy.yaml:" in answer.json()["error"]) == (409, True)
    finally:
        copy.unlink()
    assert explain().json()["value"] == pytest.approx(7.07197, abs=1e-5)


def test_a_faulty_file_with_no_readable_id_is_a_caution_on_every_answer(client, server):
    (path := server.folder / "mine.yaml").write_text("document:\n  id S.524-9\n  title: Mine\n")
    try:
        posted = [
            client.post(f"{RULE}/{x}", json={"inputs": CASE}) for x in ("evaluate", "explain")
        ]
        for answer in [client.get(RULE), *posted]:
            assert answer.json()["cautions"][0].startswith("mine.yaml is not used")
    finally:
        path.unlink()


@pytest.mark.parametrize("route", ["evaluate", "explain"])
@pytest.mark.parametrize(
    ("content", "key", "name"),
    [
        ('{"inputs": {"phi": 3, "phi": 5}}', "phi", "phi"),
        ('{"inputs": {"phi": 3}, "inputs": {"phi": 5}}', "inputs", None),
    ],
)
def test_a_repeated_key_is_422(client, route, content, key, name):
    headers = {"Content-Type": "application/json"}
    answer = client.post(f"{RULE}/{route}", content=content, headers=headers)
    assert (answer.status_code, answer.json()["name"]) == (422, name)
    assert f"'{key}' is given twice" in answer.json()["error"]
