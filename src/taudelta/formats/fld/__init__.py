"""Private: REFPROP's fluid files, .FLD and .PPF: `reader.read` and `writer.write`."""

import re

_TAG = re.compile(r"[\r\n][^\S\r\n]*[#@](?:EOS|AUX|END)", re.IGNORECASE)
_HEADER_LABEL = re.compile(r"!\s*(?:short\sname|CAS\snumber)", re.IGNORECASE)


def looks_like_fld(text: str) -> bool:
    """Whether the text is meant as an FLD file, even one that has lost blocks."""
    start = text[:2000].lstrip()
    if start.startswith(("{", "[")):
        return False
    return bool(_HEADER_LABEL.search(start) or _TAG.search(text))
