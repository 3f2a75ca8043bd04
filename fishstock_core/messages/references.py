"""The works that Fishstock cites. A report's bibliography is of those that its own texts carry."""

from collections.abc import Iterable
from dataclasses import dataclass

from fishstock_core.messages.phrase import Phrase, Reader, Renderable, values_in


@dataclass(frozen=True)
class Reference(Renderable):
    """A work, cited in a phrase as "Seber 1982". An agency report has its number for `author`, and no year.

    `entry` is its line in a bibliography.
    """

    author: str
    year: int | None
    entry: str

    def render(self, reader: Reader) -> str:
        return f"{self.author} {self.year}" if self.year else self.author

    @property
    def named(self) -> Phrase:
        """Cited as "Seber (1982)"."""
        return self.cited_as(f"{self.author} ({self.year})")

    @property
    def possessive(self) -> Phrase:
        """Cited as "Chapman's (1951)"."""
        return self.cited_as(f"{self.author}'s ({self.year})")

    def cited_as(self, wording: str) -> Phrase:
        return Phrase(_Citation(self, wording))


@dataclass(frozen=True)
class _Citation(Renderable):
    reference: Reference
    wording: str

    def render(self, reader: Reader) -> str:
        return self.wording

    @property
    def values(self) -> tuple[Renderable, ...]:
        return (self.reference,)


def references_in(texts: Iterable[str]) -> tuple[Reference, ...]:
    """Each work that the texts cite, once, in the order of a bibliography."""
    cited = {value for text in texts for value in values_in(text) if isinstance(value, Reference)}
    return tuple(sorted(cited, key=lambda reference: reference.entry))


ALHO_1990 = Reference(
    "Alho",
    1990,
    "Alho, J. M. 1990. Logistic regression in capture-recapture models. Biometrics 46:623-635.",
)
BAILEY_1951 = Reference(
    "Bailey",
    1951,
    "Bailey, N. T. J. 1951. On estimating the size of mobile populations from recapture data. Biometrika "
    "38:293-306.",
)
BURNHAM_ANDERSON_2002 = Reference(
    "Burnham and Anderson",
    2002,
    "Burnham, K. P., and D. R. Anderson. 2002. Model selection and multimodel inference, 2nd edition. "
    "Springer, New York.",
)
BURNHAM_OVERTON_1979 = Reference(
    "Burnham and Overton",
    1979,
    "Burnham, K. P., and W. S. Overton. 1979. Robust estimation of population size when capture "
    "probabilities vary among animals. Ecology 60:927-936.",
)
CARLE_STRUB_1978 = Reference(
    "Carle and Strub",
    1978,
    "Carle, F. L., and M. R. Strub. 1978. A new method for estimating population size from removal data. "
    "Biometrics 34:621-630.",
)
CHAO_1987 = Reference(
    "Chao",
    1987,
    "Chao, A. 1987. Estimating the population size for capture-recapture data with unequal catchability. "
    "Biometrics 43:783-791.",
)
CHAPMAN_1951 = Reference(
    "Chapman",
    1951,
    "Chapman, D. G. 1951. Some properties of the hypergeometric distribution with applications to "
    "zoological sample censuses. University of California Publications in Statistics 1:131-160.",
)
COCHRAN_1977 = Reference(
    "Cochran",
    1977,
    "Cochran, W. G. 1977. Sampling techniques, 3rd edition. Wiley, New York.",
)
CONOVER_1980 = Reference(
    "Conover",
    1980,
    "Conover, W. J. 1980. Practical nonparametric statistics, 2nd edition. Wiley, New York.",
)
DARROCH_1961 = Reference(
    "Darroch",
    1961,
    "Darroch, J. N. 1961. The two-sample capture-recapture census when tagging and sampling are "
    "stratified. Biometrika 48:241-260.",
)
FDS_11_01 = Reference(
    "FDS 11-01",
    None,
    "FDS 11-01. Gryska, A. D. 2011. Stock assessment of Arctic grayling in the Delta River, 2008. Alaska "
    "Department of Fish and Game, Fishery Data Series No. 11-01.",
)
FDS_24_14 = Reference(
    "FDS 24-14",
    None,
    "FDS 24-14. Albert and Ocaña. 2024. Alaska Department of Fish and Game, Fishery Data Series No. 24-14. "
    "[On lake trout in Fielding Lake; title not confirmed.]",
)
FDS_91_11 = Reference(
    "FDS 91-11",
    None,
    "FDS 91-11. Clark, R. A. 1991. Stock assessment of Arctic grayling in Fielding Lake. Alaska "
    "Department of Fish and Game, Fishery Data Series No. 91-11.",
)
FDS_91_35 = Reference(
    "FDS 91-35",
    None,
    "FDS 91-35. Clark, R. A. 1991. Stock status of Chena River Arctic grayling during 1990. Alaska "
    "Department of Fish and Game, Fishery Data Series No. 91-35.",
)
FDS_92_4 = Reference(
    "FDS 92-4",
    None,
    "FDS 92-4. Evenson, M. J. 1992. Abundance, egg production, and age-sex-size composition of the "
    "chinook salmon escapement in the Chena River, 1991. Alaska Department of Fish and Game, Fishery Data "
    "Series No. 92-4.",
)
FM_93_2 = Reference(
    "FM 93-2",
    None,
    "FM 93-2. Clark, R. A. 1993. Interannual intrastream movements of Arctic grayling in the Chena, "
    "Salcha, and Goodpaster rivers. Alaska Department of Fish and Game, Fishery Manuscript No. 93-2.",
)
FINNEY_1971 = Reference(
    "Finney",
    1971,
    "Finney, D. J. 1971. Probit analysis, 3rd edition. Cambridge University Press.",
)
GOODMAN_1960 = Reference(
    "Goodman",
    1960,
    "Goodman, L. A. 1960. On the exact variance of products. Journal of the American Statistical "
    "Association 55:708-713.",
)
HUGGINS_1989 = Reference(
    "Huggins",
    1989,
    "Huggins, R. M. 1989. On the statistical analysis of capture experiments. Biometrika 76:133-140.",
)
JENSEN_1996 = Reference(
    "Jensen",
    1996,
    "Jensen, A. L. 1996. Beverton and Holt life history invariants result from optimal trade-off of "
    "reproduction and survival. Canadian Journal of Fisheries and Aquatic Sciences 53:820-822.",
)
LEBRETON_1992 = Reference(
    "Lebreton et al.",
    1992,
    "Lebreton, J.-D., K. P. Burnham, J. Clobert, and D. R. Anderson. 1992. Modeling survival and testing "
    "biological hypotheses using marked animals: a unified approach with case studies. Ecological "
    "Monographs 62:67-118.",
)
MITCHELL_1988 = Reference(
    "Mitchell and Beauchamp",
    1988,
    "Mitchell, T. J., and J. J. Beauchamp. 1988. Bayesian variable selection in linear regression. Journal "
    "of the American Statistical Association 83:1023-1032.",
)
OTIS_1978 = Reference(
    "Otis et al.",
    1978,
    "Otis, D. L., K. P. Burnham, G. C. White, and D. R. Anderson. 1978. Statistical inference from "
    "capture data on closed animal populations. Wildlife Monographs 62.",
)
PLANTE_1998 = Reference(
    "Plante et al.",
    1998,
    "Plante, N., L.-P. Rivest, and G. Tremblay. 1998. Stratified capture-recapture estimation of the size "
    "of a closed population. Biometrics 54:47-60.",
)
PLEDGER_2000 = Reference(
    "Pledger",
    2000,
    "Pledger, S. 2000. Unified maximum likelihood estimates for closed capture-recapture models using "
    "mixtures. Biometrics 56:434-442.",
)
POLLOCK_1982 = Reference(
    "Pollock",
    1982,
    "Pollock, K. H. 1982. A capture-recapture design robust to unequal probability of capture. Journal of "
    "Wildlife Management 46:752-757.",
)
POLLOCK_1985 = Reference(
    "Pollock et al.",
    1985,
    "Pollock, K. H., J. E. Hines, and J. D. Nichols. 1985. Goodness-of-fit tests for open "
    "capture-recapture models. Biometrics 41:399-410.",
)
RICKER_1975 = Reference(
    "Ricker",
    1975,
    "Ricker, W. E. 1975. Computation and interpretation of biological statistics of fish populations. "
    "Bulletin of the Fisheries Research Board of Canada 191.",
)
SCHNABEL_1938 = Reference(
    "Schnabel",
    1938,
    "Schnabel, Z. E. 1938. The estimation of the total fish population of a lake. American Mathematical "
    "Monthly 45:348-352.",
)
SCHUMACHER_ESCHMEYER_1943 = Reference(
    "Schumacher and Eschmeyer",
    1943,
    "Schumacher, F. X., and R. W. Eschmeyer. 1943. The estimate of fish population in lakes or ponds. "
    "Journal of the Tennessee Academy of Science 18:228-249. [Title not confirmed.]",
)
SCHWARZ_ARNASON_1996 = Reference(
    "Schwarz and Arnason",
    1996,
    "Schwarz, C. J., and A. N. Arnason. 1996. A general methodology for the analysis of capture-recapture "
    "experiments in open populations. Biometrics 52:860-873.",
)
SEBER_1982 = Reference(
    "Seber",
    1982,
    "Seber, G. A. F. 1982. The estimation of animal abundance and related parameters, 2nd edition. "
    "Griffin, London.",
)
ZOU_DONNER_2008 = Reference(
    "Zou and Donner",
    2008,
    "Zou, G. Y., and A. Donner. 2008. Construction of confidence limits about effect measures: a general "
    "approach. Statistics in Medicine 27:1693-1702.",
)
