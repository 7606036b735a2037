"""Private: from the compiled sources to bitcode, and from bitcode to running machine code."""

LANES = 8  # How many doubles the compiled code takes at a time, whatever the processor has.

#: All that compiled code calls outside itself; see `builtin`.
PYTHON_SYMBOLS = (
    "PyBytes_AsString", "PyErr_Occurred", "PyFloat_AsDouble", "PyFloat_FromDouble",
    "PyLong_FromLongLong", "PyTuple_GetItem", "PyTuple_New", "PyTuple_SetItem",
)  # fmt: skip
