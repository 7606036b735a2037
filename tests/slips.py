"""Fluid files with mistakes put in."""

import json

import taudelta as td
from taudelta.definition import FluidDefinition
from taudelta.formats import native

R1233 = "R1233zd(E)@akasaka-2022"
R1224 = "R1224yd(Z)@akasaka-2023"
R1130 = "R1130(E)@huber-2025"


def data_of(name, without=""):
    """A library file as plain data to edit, less the keys in `without`."""
    data = json.loads(native.dumps(td.load(name).definition))
    return {key: value for key, value in data.items() if key not in without.split()}


def fluid_of(data):
    return td.Fluid(FluidDefinition.model_validate(data))


def with_term(name, index, without="", **values):
    data = data_of(name, without)
    data["residual"][index] |= values
    return fluid_of(data)


def names_with(result, status):
    return {finding.name for finding in result.findings if finding.status == status}
