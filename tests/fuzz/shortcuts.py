"""Stand-ins that spare the fuzzer work that the damage has no part in.

Each is an object, the name of an attribute, and what takes its place.
"""

from concurrent.futures import Executor, Future
from functools import cache

from fuzz.parser import quick_parser
from fuzz.samples import SCENARIOS

from maskengine.cli import common
from maskengine.engine import library
from maskengine.epfd import link
from maskengine.epfd.scenario import loading, submissions, transmitters
from maskengine.epfd.simulation import run, shell, spectra, workers
from maskengine.patterns import reader as patterns
from maskengine.rulefile import document, reader, schema, usage
from maskengine.rulefile.source import Scalar
from maskengine.text.paths import SCHEMAS

_MOST_KEPT = 5000


def remembering():
    """Stand-ins that give the same answers, and work each out once."""
    load, read_method = common.load_with_faults, loading.read_method
    built_in, installed = load([]), library.find_installed()
    method = cache(lambda name: read_method(built_in[0], name))
    yield common, "load_with_faults", lambda paths: load(paths) if paths else built_in
    yield library, "find_installed", lambda: installed
    yield library, "open_installed", _text_once(library.open_installed)
    yield loading, "read_method", lambda _, name: method(name)
    yield loading, "read_yaml", _whole_scenarios_once(loading.read_yaml)
    yield spectra.Modulation, "_strongest", property(cache(spectra.Modulation._strongest.func))
    for owner, name, key, most in (
        (document, "parse", str, _MOST_KEPT),
        (usage, "_reached", _formulas_key, 200),
        (patterns, "_read", lambda *arguments: repr(arguments), 20),
        (submissions, "_read_submission", _file_key, 20),
        (submissions, "has_spectrum", _file_key, 20),
        (transmitters, "trace_rule", _rule_key, 20),
        (spectra.Modulation, "factors", lambda self, windows: (self, windows.tobytes()), 50),
        (run, "single_satellite", _heights_key, 50),
    ):
        yield owner, name, _remembered(getattr(owner, name), key, most)
    for path in SCHEMAS.glob("*.json"):
        validator = type(schema._validator(path.name))
        yield validator, "descend", _valid_parts_once(validator.descend)


def coarsening():
    """Stand-ins for most inputs, but not all: a quicker parser, and fewer samples in a study."""
    yield reader, "YAML", quick_parser(reader.YAML)
    yield spectra, "_STEPS_PER_MHZ", 1
    yield run, "_JOINT_STEPS", 20
    yield link, "_FIRST_STEPS_PER_DEG", 2
    yield link, "_FIT_DB", 0.1
    yield link, "_CELLS", 64
    yield shell, "_SCREEN_ROWS", 2
    yield shell, "_SCREEN_CELLS", 16
    yield workers, "ThreadPoolExecutor", _NoThreads


class _NoThreads(Executor):
    def __init__(self, *_, **__):
        pass

    def submit(self, function, *arguments):
        future = Future()
        future.set_result(function(*arguments))
        return future


def _remembered(function, key_of, most):
    """The function with its latest answers kept. An error is not kept."""
    known = {}

    def remembered(*arguments):
        arguments = [[*value] if hasattr(value, "__next__") else value for value in arguments]
        key = key_of(*arguments)
        # The arguments are kept too, so that no other objects take their ids.
        known[key] = entry = known.pop(key, None) or (function(*arguments), arguments)
        if len(known) > most:
            del known[next(iter(known))]
        return entry[0]

    return remembered


def _formulas_key(rule, formulas, _):
    return rule, *map(id, formulas)


def _file_key(path, *rest):
    return path, path.is_file() and path.read_bytes(), *rest


def _rule_key(rule, *rest):
    return rule.id, rule.fingerprint, link._FIT_DB, *rest


def _heights_key(shell):
    antenna, orbits = shell.link.transmitter, shell.orbits
    arrays = orbits.lowest_km, orbits.highest_km, antenna.angles_deg, antenna.levels_db
    return id(shell.link.receiver), *(array.tobytes() for array in arrays)


def _text_once(open_installed):
    """A source gathers faults, so only its text can be used again."""
    once = cache(open_installed)
    return lambda file: type(source := once(file))(source.file, source.text)


def _whole_scenarios_once(read_yaml):
    """The scenario round a damaged table or orbit file is valid, so no check changes it."""
    once = _remembered(read_yaml, lambda source: source.file, _MOST_KEPT)
    return lambda source: (read_yaml if source.file in SCENARIOS else once)(source)


def _content(node):
    if isinstance(node, Scalar):
        return str(node), node.quoted, node.broken
    if isinstance(node, dict):
        return "mapping", *node, *map(_content, node.values())
    return "list", *map(_content, node)


def _valid_parts_once(descend):
    """A part of a file that has met a part of the schema before is not held to it again."""
    valid = {}

    def remembered(validator, instance, schema, *place, **more):
        key = id(schema), _content(instance)
        if key in valid:
            return iter(())
        errors = list(descend(validator, instance, schema, *place, **more))
        if not errors and len(valid) < _MOST_KEPT:
            valid[key] = schema
        return iter(errors)

    return remembered
