"""Transport models in other formats. What a format cannot express raises `Inexpressible`."""


class Inexpressible(Exception):
    pass
