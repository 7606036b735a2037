"""The real ctREFPROP wrapper over a stand-in for the shared library, which CoolProp computes."""

import CoolProp
import pytest
from ctREFPROP import ctREFPROP

import taudelta as td
from taudelta.analysis.crosschecking import crosscheck


def put(references, *values):
    for reference, value in zip(references, values, strict=False):
        reference._obj.value = value


def got(reference):
    return reference._obj.value


class StandIn:
    """REFPROP's documented routines, in its units: K, kPa, mol/L, J/mol, g/mol."""

    def __init__(self, name):
        self.bare, self.state = (CoolProp.AbstractState("HEOS", name) for _ in range(2))
        self.bare.specify_phase(CoolProp.iphase_gas)
        self.setup_code = 0
        self.saturation_code = lambda T: 0
        self.has_sound = lambda T: True

    def SETPATHdll(self, path, length):
        self.root = path.value.decode()

    def RPVersion(self, text, length):
        text.value = b"10.0"

    def SETUPdll(self, count, files, mixture, reference, code, text, *lengths):
        assert (got(count), reference.value) == (1, b"DEF")
        self.file = files.value.decode()
        self.keeps_gas_constant = False
        put([code], self.setup_code)
        text.value = b"[SETUP] from the stand-in"

    def FLAGSdll(self, name, wanted, setting, code, text, *lengths):
        if name.value == b"R":
            self.keeps_gas_constant = got(wanted) == 2
        put([setting, code], got(wanted), 0)

    @property
    def scale(self):
        """After each SETUPdll, release 10 computes with today's gas constant."""
        is_kept = self.keeps_gas_constant or not self.FLAGSdll
        return 1 if is_kept else 8.314462618 / self.state.gas_constant()

    def INFOdll(self, component, wmm, Ttrp, Tnbp, Tc, Pc, Dc, Zc, acf, dip, Rgas):
        s = self.state
        put([wmm, Tc, Rgas], s.molar_mass() * 1000, s.T_critical(), s.gas_constant() * self.scale)

    def REDXdll(self, z, *out):
        put(out, self.state.T_reducing(), self.state.rhomolar_reducing() / 1000)

    def LIMITSdll(self, model, z, *out):
        put(out, self.state.Tmin(), self.state.Tmax(), 99.0, self.state.pmax() / 1000)

    def THERMdll(self, T, D, z, *out):
        assert list(z) == [1] + [0] * 19
        (s := self.bare).update(CoolProp.DmolarT_INPUTS, got(D) * 1000, got(T))
        w = s.speed_sound() if self.has_sound(got(T)) else -9999990.0
        values = s.p() / 1000, s.umolar(), s.hmolar(), s.smolar(), s.cvmolar(), s.cpmolar()
        put(out, *(value * self.scale for value in values), w)

    def SATTdll(self, T, z, side, P, Dl, Dv, x, y, code, text, length):
        (s := self.state).update(CoolProp.QT_INPUTS, got(side) - 1, got(T))
        # As for a blend, only the density of the phase that was asked for comes back.
        put([P, Dl if got(side) == 1 else Dv], s.p() / 1000, s.rhomolar() / 1000)
        put([code], self.saturation_code(got(T)))
        text.value = b"[SATT] from the stand-in"


@pytest.fixture
def install(tmp_path, monkeypatch):
    def install(name, file):
        (tmp_path / "FLUIDS").mkdir()
        td.load(name).save(tmp_path / "FLUIDS" / file, "fld")
        library = StandIn(name)
        monkeypatch.setenv("RPPREFIX", str(tmp_path))
        wrapped = ctREFPROP.REFPROPInstance(library)
        monkeypatch.setattr(ctREFPROP, "REFPROPFunctionLibrary", lambda prefix: wrapped)
        return library

    return install


@pytest.mark.parametrize(
    ("name", "file"),
    [("CarbonDioxide", "CO2.FLD"), ("R407C", "R407C.PPF"), ("n-Butane", "butane.fld")],
)
def test_units_and_file_names(install, tmp_path, name, file):
    library = install(name, file)
    result = crosscheck(name, "refprop", tolerance=1e-9)
    assert result.passed
    assert result.against == f"REFPROP 10.0 ({file})"
    assert result.explanations == ("The constants and terms are the same.",)
    assert (library.root, library.file) == (str(tmp_path), str(tmp_path / "FLUIDS" / file))


def test_the_files_gas_constant_is_kept_and_release_9_needs_no_flag(install, monkeypatch):
    class Release9(StandIn):
        FLAGSdll = None

    library = install("CarbonDioxide", "CO2.FLD")
    assert crosscheck("CO2", "refprop", tolerance=1e-9).passed and library.keeps_gas_constant
    older = ctREFPROP.REFPROPInstance(Release9("CarbonDioxide"))
    monkeypatch.setattr(ctREFPROP, "REFPROPFunctionLibrary", lambda prefix: older)
    assert crosscheck("CO2", "refprop", tolerance=1e-9).passed


def test_a_file_of_the_users_own(install, tmp_path):
    library = install("R32", "R32.FLD")
    (path := tmp_path / "mine.FLD").write_text("nothing that taudelta reads")
    result = crosscheck("R32", f"refprop:{path}")
    assert library.file == str(path)
    assert result.passed
    assert "terms could not be read" in result.explanations[0]


def test_errors_are_failed_points_and_warnings_are_notes(install):
    library = install("R32", "R32.FLD")
    library.saturation_code = lambda T: -1 if T < 200 else 0
    result = crosscheck("R32", "refprop")
    assert result.passed
    assert result.explanations[1:] == ("REFPROP gave warning -1: [SATT] from the stand-in",)

    library.saturation_code = lambda T: 124 if T > 350 else 0
    library.has_sound = lambda T: T > 140
    result = crosscheck("R32", "refprop")
    assert not result.passed
    assert not result.beyond
    assert {failure.reason for failure in result.failures} == {
        "error 124: [SATT] from the stand-in",
        "it gives no value of w",
    }
    for name, should_fail in (("p_sat", lambda T: T > 350), ("w", lambda T: T <= 140)):
        item = result.deviations[name]
        assert item.failed == should_fail(item.T).sum() > 0


def test_a_fluid_that_it_lacks_or_refuses(install):
    library = install("R32", "R32.FLD")
    with pytest.raises(td.UnknownFluidError, match="no file for 'R125'"):
        crosscheck("R125", "refprop")
    library.setup_code = 102
    with pytest.raises(td.FluidFileError, match=r"error 102: \[SETUP\]"):
        crosscheck("R32", "refprop")


def test_says_how_to_find_the_library(monkeypatch, tmp_path):
    monkeypatch.delenv("RPPREFIX", raising=False)
    with pytest.raises(td.TaudeltaError, match=r"RPPREFIX.*not set"):
        crosscheck("R32", "refprop")
    monkeypatch.setenv("RPPREFIX", str(tmp_path))
    with pytest.raises(td.TaudeltaError, match="No shared libraries"):
        crosscheck("R32", "refprop")
