"""The HTTP API. Each route answers with the JSON of the command that does the same."""

import json
from collections import Counter
from contextlib import suppress
from typing import Annotated, Any, Literal

from fastapi import Depends, FastAPI, Path, Query, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.security import HTTPBearer
from pydantic import BaseModel, ConfigDict, Field
from starlette.exceptions import HTTPException

import maskengine
from maskengine.analysis.assignments import single_texts
from maskengine.analysis.finding import find_rules
from maskengine.analysis.values import tabulate
from maskengine.errors import InputError, MaskEngineError, RuleFileError, UnknownRuleError, quote
from maskengine.rulefile.outline import rule_summary
from maskengine.text.layout import json_ready
from maskengine.text.visible import visible
from maskengine.workbench.folder import Folder
from maskengine.workbench.guards import MOST_ROWS
from maskengine.workbench.rules import Rules, rules_in

Single = bool | int | float | str
Result = float | Literal["inf", "-inf"] | None
RuleId = Annotated[str, Path(description="The rule, as document/rule.")]


class Question(BaseModel):
    """The inputs by name. A number is in the input's own unit, and text may carry another."""

    model_config = ConfigDict(extra="forbid")
    inputs: dict[str, Single] = {}


class TableQuestion(BaseModel):
    """Lists, and ranges written as "first:last:step", give a row for every combination."""

    model_config = ConfigDict(extra="forbid")
    inputs: dict[str, Single | list[Single]] = {}
    unit: str | None = Field(None, description="Convert the result, as to dBW/4kHz.")


class Answer(BaseModel):
    """The chief fields of an answer. The command's JSON has the same, and any others."""

    model_config = ConfigDict(extra="allow")


class RuleSummary(Answer):
    id: str
    title: str
    kind: str
    unit: str
    cautions: list[str]


class RuleList(Answer):
    rules: list[RuleSummary]
    errors: list[dict[str, Any]] = Field(description="The faults of files that are left out.")


class RuleDetails(RuleSummary):
    fingerprint: str
    needs: list[str] = Field(description="Inputs that are enough for an answer.")
    optional: list[str]


class Row(BaseModel):
    inputs: dict[str, Single | None]
    value: Result
    reason: str | None = Field(description="Why the value is null: the rule specifies none.")


class Computed(Answer):
    rule: str
    unit: str
    fingerprint: str
    cautions: list[str]


class Table(Computed):
    rows: list[Row]


class Explanation(Computed, Row):
    steps: list[dict[str, Any]] = Field(description="The row and the Notes, which add up.")
    assumed: list[str]
    defaults: list[str]


class Refusal(BaseModel):
    error: str = Field(description="What is wrong and how to fix it, for people.")
    name: str | None = Field(None, description="The input at fault, if there is one.")


_NO_JSON = 'the body is no JSON object; send {"inputs": {...}} as application/json'
_REFUSALS = {
    401: "The token is missing or wrong.",
    404: "There is no such rule.",
    409: "A file in the folder that holds or replaces the rule is faulty.",
    413: "The request is too large.",
    422: "The input is invalid.",
}


def make_api(folder: Folder) -> FastAPI:
    """The application to mount at /api."""
    api = FastAPI(
        title="maskengine",
        version=maskengine.__version__,
        # These two pages would load their scripts from another host.
        docs_url=None,
        redoc_url=None,
        # It only describes the token, which the guard has checked by now.
        dependencies=[Depends(HTTPBearer(auto_error=False))],
        responses={s: {"model": Refusal, "description": text} for s, text in _REFUSALS.items()},
        generate_unique_id_function=lambda route: route.name,
    )
    for kind in (MaskEngineError, RequestValidationError, HTTPException):
        api.add_exception_handler(kind, _refuse)

    @api.get("/rules", response_model=RuleList)
    def list_rules(
        word: Annotated[list[str] | None, Query(description="Each must be in the wording.")] = None,
        kind: Literal["pattern", "limit", "quantity"] | None = None,
        frequency: Annotated[str | None, Query(description="As in 14.25 GHz.")] = None,
    ) -> JSONResponse:
        """The rules, as `maskengine list` finds them."""
        rules = rules_in(folder)
        given = {"frequency": frequency} if frequency else {}
        found = find_rules(rules.library, rules.documents, word or [], kind, given)
        files = {rule.id: document.file for document in rules.documents for rule in document.rules}
        summaries = [rule_summary(rule, files[rule.id]) for rule in found]
        return _answer({"rules": summaries, "errors": [f.to_dict() for f in rules.faults]}, rules)

    @api.get("/rules/{rule_id:path}", response_model=RuleDetails)
    def show(rule_id: RuleId) -> JSONResponse:
        """A rule's inputs, rows and Notes, as `maskengine show` gives them."""
        rules = rules_in(folder)
        return _answer(rules[rule_id].to_dict(), rules)

    once = [Depends(_refuse_repeated_keys)]

    @api.post("/rules/{rule_id:path}/evaluate", response_model=Table, dependencies=once)
    def evaluate(rule_id: RuleId, question: TableQuestion) -> JSONResponse:
        """A rule's values, as `maskengine eval` gives them."""
        rules = rules_in(folder)
        rule, given = rules[rule_id], _as_typed(question.inputs)
        unit = question.unit or rule.unit
        table = tabulate(rule, given, unit, MOST_ROWS)
        heading = {"rule": rule.id, "unit": unit, "fingerprint": rule.fingerprint}
        return _answer({**heading, "cautions": table.cautions, "rows": list(table.rows)}, rules)

    @api.post("/rules/{rule_id:path}/explain", response_model=Explanation, dependencies=once)
    def explain(rule_id: RuleId, question: Question) -> JSONResponse:
        """One value with the clauses and assumptions behind it, as `maskengine explain` has it."""
        rules = rules_in(folder)
        rule = rules[rule_id]
        explanation = rule.explain(**single_texts(rule, _as_typed(question.inputs)))
        return _answer(explanation.to_dict(), rules)

    return api


async def _refuse_repeated_keys(request: Request) -> None:
    """A JSON reader would keep the last of them in silence."""
    repeated: list[str] = []

    def note(pairs: list[tuple[str, Any]]) -> None:
        repeated.extend(key for key, count in Counter(key for key, _ in pairs).items() if count > 1)

    # A body that is no JSON is refused by its model.
    with suppress(ValueError, RecursionError):
        json.loads(await request.body(), object_pairs_hook=note)
    if repeated:
        name = None if repeated[0] in TableQuestion.model_fields else repeated[0]
        hint = "give it once; evaluate takes a list for several values"
        raise InputError(f"{quote(repeated[0])} is given twice", hint=hint, name=name)


def _as_typed(inputs: dict[str, Any]) -> dict[str, str]:
    """JSON's values as the text of a command line, so that one reader reads both."""
    given = {}
    for name, value in inputs.items():
        parts = [str(part).strip() for part in (value if isinstance(value, list) else [value])]
        if not (parts and all(parts)):
            raise InputError(f"{quote(name)} is empty", hint="give a value", name=name)
        if isinstance(value, list) and any("," in part for part in parts):
            hint = "give each value on its own, and write a decimal with a point"
            raise InputError(f"a value of {quote(name)} holds a comma", hint=hint, name=name)
        given[name] = ",".join(parts)
    return given


def _answer(data: dict[str, Any], rules: Rules) -> JSONResponse:
    if "cautions" in data:
        data = {**data, "cautions": [*rules.cautions, *data["cautions"]]}
    return JSONResponse(json_ready({**data, "replaced": rules.library.replaced}))


def _refuse(_: Request, error: Exception) -> JSONResponse:
    status, text, name = 422, str(error), None
    if isinstance(error, HTTPException) and error.status_code == 400:
        text = _NO_JSON
    elif isinstance(error, HTTPException):
        status, text = error.status_code, error.detail
    elif isinstance(error, RequestValidationError):
        text = _malformed(error.errors()[0])
    elif isinstance(error, MaskEngineError):
        status = {UnknownRuleError: 404, RuleFileError: 409}.get(type(error), 422)
        name = error.name and visible(error.name)
    return JSONResponse({"error": visible(text), "name": name}, status)


def _malformed(fault: dict[str, Any]) -> str:
    part, *keys = fault["loc"]
    if part == "body" and (not keys or fault["type"] == "json_invalid"):
        return _NO_JSON
    if keys[0] == "inputs" and len(keys) > 1:
        return f"{quote(keys[1])} must be a number, text, true or false, or for evaluate a list"
    return f"{quote(keys[0])}: {fault['msg']}"
