"""Each method in words and symbols, with its source: for the pages and for the report's methods section."""

from fishstock_core.messages import Phrase, references
from fishstock_ui.exhibits.blocks import Equation, Exhibit, Text

_SYMBOLS = (
    "Here n₁ fish were marked in the first event, n₂ examined in the second, and m₂ of those recaptured."
)
_ASSUMES = (
    "It assumes that no fish entered or left between events, that marks were neither lost nor overlooked, "
    "and that fish were equally catchable in at least one event or mixed fully between them."
)

CHAPMAN: Exhibit = [
    Text(
        Phrase(
            "Abundance was estimated by ",
            references.CHAPMAN_1951.possessive,
            f" form of the Petersen estimator. {_ASSUMES}",
        )
    ),
    Equation(r"N = \frac{(n_1+1)(n_2+1)}{m_2+1} - 1"),
    Equation(
        r"V(N) = \frac{(n_1+1)(n_2+1)(n_1-m_2)(n_2-m_2)}{{\left(m_2+1\right)}^2 (m_2+2)}",
        f"{_SYMBOLS} The interval inverts the hypergeometric mid-p test.",
    ),
]
BAILEY: Exhibit = [
    Text(
        Phrase(
            "Abundance was estimated by ",
            references.BAILEY_1951.possessive,
            f" form of the Petersen estimator, which suits a river fished reach by reach. {_ASSUMES}",
        )
    ),
    Equation(r"N = \frac{n_1 (n_2+1)}{m_2+1}"),
    Equation(
        r"V(N) = \frac{n_1^2 (n_2+1)(n_2-m_2)}{{\left(m_2+1\right)}^2 (m_2+2)}",
        f"{_SYMBOLS} The interval inverts the binomial mid-p test.",
    ),
]
STRATA: Exhibit = [
    Text(
        Phrase(
            "Stratum estimates and their variances were added. The interval of the sum combines each "
            "stratum's own limits (",
            references.ZOU_DONNER_2008,
            ").",
        )
    )
]
DARROCH: Exhibit = [
    Text(
        Phrase(
            "To allow for unequal capture and movement between areas, the estimate of ",
            references.DARROCH_1961.named,
            " was made, by maximum likelihood where the table is not square (",
            references.PLANTE_1998,
            ").",
        )
    ),
    Equation(
        r"N = n_2^{T} M^{-1} n_1",
        "M is the table of recaptures by area of marking and recapture; n₁ and n₂ are the numbers marked "
        "and examined by area.",
    ),
]
CAPTURE_MODEL: Exhibit = [
    Text(
        Phrase(
            "One capture model was also fitted, with all its effects at once. In each event, a "
            "fish's chance of capture was a logistic function of a spline of its length, its sex, and its "
            "area, gear or week, and fish could move between those strata (",
            references.DARROCH_1961,
            "). The likelihood was conditional on being caught (",
            references.HUGGINS_1989,
            "; ",
            references.ALHO_1990,
            "), with normal priors. Each effect on capture was then scaled by the chance that it was present "
            "at all, from prior odds of four to one for length and even odds for the rest (",
            references.MITCHELL_1988,
            "). Standard errors are those of the fit before that.",
        )
    ),
    Equation(r"p^{\text{*}} = 1 - \sum_{a=1}^{s} \pi_a (1 - p_{1a}) \sum_{b=1}^{t} \psi_{ab} (1 - p_{2b})"),
    Equation(
        r"N = n + \frac{m_2}{m_2+1} \sum_{i=1}^{n} \frac{1 - p_i^{\text{*}}}{p_i^{\text{*}}}",
        "A fish is in stratum a at marking with chance π, moves to b with chance ψ, and is caught with "
        "chances p₁ and p₂. The sum is over the n fish seen, and any class of fish is the same sum over "
        "its own. Variances are by the delta method.",
    ),
    Text(
        "The model confirms the agency's estimate if that lies within half the model's standard error of "
        "it. Unless the estimate is pinned, an interval that falls well short of the model's is widened."
    ),
]
LOST_MARKS: Exhibit = [
    Text(
        "The marks were lowered by the share f that dropped back and the share d that died of handling, "
        "which were entered from outside these data. The estimate is of the fish that stayed."
    ),
    Equation(
        r"\hat N' = (1 - f)(1 - d)\hat N, \quad CV^2(\hat N') = CV^2(\hat N)"
        r" + \frac{V(f)}{(1 - f)^2} + \frac{V(d)}{(1 - d)^2}"
    ),
]
DOUBLE_TAGS: Exhibit = [
    Text(
        Phrase(
            "Tag loss was estimated from fish given two tags, which were taken to be lost independently (",
            references.SEBER_1982,
            ").",
        )
    ),
    Equation(
        r"R = (1 - d) \rho + d \rho (2 - \rho)",
        "Abundance was multiplied by R, the share of marked fish that kept a tag. A share d had two tags, "
        "and one tag is kept with chance ρ. Two kinds of tag each have their own ρ.",
    ),
]
CLOSED: Exhibit = [
    Text(
        Phrase(
            "Closed models were fitted by maximum likelihood, with effects of the occasion and of an "
            "earlier capture (",
            references.OTIS_1978,
            "), and with differences between fish that were normal on the logit or of two kinds (",
            references.PLEDGER_2000,
            "). Where fish were measured, all included a curve of length (",
            references.HUGGINS_1989,
            "). The estimate is that of model Mt, corrected for few recaptures, and moved toward any model "
            "that fitted better, by as much as the catches bore out. The interval comes from an average of "
            "all the models by their AIC weights (",
            references.BURNHAM_ANDERSON_2002,
            "). All assume that no fish entered or left. The jackknife (",
            references.BURNHAM_OVERTON_1979,
            "), the lower bound of ",
            references.CHAO_1987.named,
            ", and the estimates of ",
            references.SCHNABEL_1938.named,
            " and of ",
            references.SCHUMACHER_ESCHMEYER_1943.named,
            " were also made:",
        )
    ),
    Equation(r"N = \frac{\sum_{t=1}^{k} n_t M_t}{1 + \sum_{t=1}^{k} m_t}"),
    Equation(
        r"N = \frac{\sum_{t=1}^{k} n_t M_t^2}{\sum_{t=1}^{k} m_t M_t}",
        "On occasion t of k, n fish were caught and m recaptured, with M marked fish at large.",
    ),
]
REMOVAL: Exhibit = [
    Text(
        Phrase(
            "Abundance at each site was estimated from the fall in its catch: by the method of ",
            references.CARLE_STRUB_1978.named,
            " for passes of equal effort, and otherwise by Leslie's regression (",
            references.SEBER_1982,
            "). Both assume that no fish entered or left, and that every fish was equally catchable in "
            "every pass.",
        )
    ),
    Equation(
        r"C_i = q E_i (N - K_i)",
        "The catch C of pass i is expected to follow its effort E and the fish left, once K have been "
        "removed. The intervals are by profile likelihood, or Fieller's for the regression.",
    ),
]
YEARLY_MODEL: Exhibit = [
    Text(
        Phrase(
            "Survival was estimated from the tags by a Cormack-Jolly-Seber model (",
            references.LEBRETON_1992,
            "), in which survival and capture varied by year, group and length, with priors that draw "
            "poorly known years toward the rest. The events of one season were pooled, and a year with its "
            "own closed estimate keeps it (",
            references.POLLOCK_1982,
            "). Where tag shedding was measured, survival was corrected for it.",
        )
    ),
    Equation(
        r"N_t = \sum_{i=1}^{n} \frac{1}{p_{ti}}",
        "In other years, each of the n fish caught stands for 1 / p fish. Recruits are the next year's "
        "fish less this year's survivors, and are not let fall below zero.",
    ),
]
UNUSUAL_YEARS: Exhibit = [
    Equation(
        r"\hat{\phi}_t = \sum_{k} w_k \phi_{tk}",
        "Any year's survival may be unusual, as in a die-off, and is then hardly drawn toward the rest. The "
        "model was fitted with each year in turn as unusual, and with none. Each fit k gives a survival φ, "
        "and has a weight w by how well it explains the tags. Abundance and recruits are averaged likewise.",
    ),
]
OPEN_MODELS: Exhibit = [
    Text(
        Phrase(
            "Cormack-Jolly-Seber models (",
            references.LEBRETON_1992,
            ") and POPAN models (",
            references.SCHWARZ_ARNASON_1996,
            ") were fitted by maximum likelihood, ranked by QAICc and averaged (",
            references.BURNHAM_ANDERSON_2002,
            "). A parameter that the data cannot tell from another is called confounded, and is not shown.",
        )
    )
]
COMPOSITION: Exhibit = [
    Text(
        Phrase(
            "Within each stratum j, the share of fish in class k was taken from the sample and weighted by "
            "the stratum's abundance (",
            references.FDS_11_01,
            ", Appendix A4).",
        )
    ),
    Equation(r"N_k = \sum_{j=1}^{s} p_{jk} N_j"),
    Equation(
        r"V(N_k) = \sum_{j=1}^{s} \left( N_j^2 V(p_{jk}) + p_{jk}^2 V(N_j) - V(p_{jk}) V(N_j) \right)",
        Phrase(
            "The variance of a product is ",
            references.GOODMAN_1960.possessive,
            "; that of an overall proportion is by the delta method (",
            references.SEBER_1982,
            ").",
        ),
    ),
]
EXPANSION: Exhibit = [
    Text(
        Phrase(
            "Sample areas were expanded to their subsection as a two-stage sample (",
            references.COCHRAN_1977,
            "; ",
            references.FDS_91_35,
            ", eq. 1-17), and sections were added.",
        )
    ),
    Equation(r"N = \frac{R}{r} \sum_{j=1}^{r} N_j"),
    Equation(
        r"V(N) = \left(1 - \frac{r}{R}\right) \frac{R^2 s^2}{r} + \frac{R}{r} \sum_{j=1}^{r} V(N_j)",
        "Of R possible areas, r were sampled; s² is the variance among their estimates.",
    ),
]
EGGS: Exhibit = [
    Text(
        Phrase(
            "Egg production was estimated as the number of females times their mean fecundity, from a "
            "regression on length (",
            references.FDS_92_4,
            ", eq. 13).",
        )
    ),
    Equation(
        r"E = N_f \sum_{k=1}^{c} p_k (a + b L_k)",
        "A share p of the females are in the length class with midpoint L. All c classes share the error "
        "in the number of females.",
    ),
]
JOLLY_SEBER: Exhibit = [
    Text(
        Phrase(
            "Abundance, survival and recruitment were estimated by the Jolly-Seber model (",
            references.SEBER_1982,
            "), with the test of fit of ",
            references.POLLOCK_1985.named,
            ". It assumes that all fish share one chance of capture and of survival in a year, and that no "
            "marks are lost.",
        )
    ),
    Equation(r"M_i = m_i + \frac{R_i z_i}{r_i}"),
    Equation(r"N_i = \frac{M_i n_i}{m_i}"),
    Equation(r"\phi_i = \frac{M_{i+1}}{M_i - m_i + R_i}"),
    Equation(
        r"B_i = N_{i+1} - \phi_i (N_i - n_i + R_i)",
        "At event i, n fish were caught, m of them marked, and R released, of which r were seen again; z "
        "marked fish were missed but seen later. M is marked fish alive, φ survival and B recruits.",
    ),
]
SURVIVAL_FROM_AGES: Exhibit = [
    Text(
        Phrase(
            "Survival was estimated from abundance in consecutive years, less the new recruits (",
            references.FDS_91_35,
            ", eq. 22-24).",
        )
    ),
    Equation(r"S_t = \frac{N_{t+1} - B_{t+1}}{N_t}", "B is the number of fish at the age of recruitment."),
]
BARANOV: Exhibit = [
    Text(
        Phrase(
            "Total mortality Z = −ln S was divided into fishing (F) and natural (M = Z − F) by the Baranov "
            "equation with recruitment (",
            references.RICKER_1975,
            ").",
        )
    ),
    Equation(
        r"C = \frac{F}{Z} N (1 - e^{-Z}) + \frac{F}{Z^2} B (e^{-Z} + Z - 1)",
        "C is harvest, N abundance at the start of the year and B recruits. Harvest is taken as exact.",
    ),
]
GROWTH: Exhibit = [
    Text(
        Phrase(
            "Growth was described by the von Bertalanffy curve, fitted by least squares (",
            references.RICKER_1975,
            ").",
        )
    ),
    Equation(
        r"L_t = L_\infty \left(1 - e^{-K (t - t_0)}\right)",
        "L∞ is the length that old fish approach, and K how fast they approach it.",
    ),
]
MATURITY: Exhibit = [
    Text(
        Phrase(
            "Maturity was described by a probit curve on the logarithm of age or length, with Fieller's "
            "fiducial limits (",
            references.FINNEY_1971,
            ").",
        )
    ),
    Equation(
        r"P = \Phi(a + b \log_{10} x)",
        "P is the share mature at age or length x, and Φ the normal distribution function.",
    ),
]
MOVEMENT: Exhibit = [
    Text(
        Phrase(
            "Movement was estimated from the marked share of each area's later samples (",
            references.FM_93_2,
            ", eq. 1-15), and averaged over releases.",
        )
    ),
    Equation(
        r"P_{ab} = \frac{r_{ab} N_b}{\sum_{c=1}^{s} r_{ac} N_c}",
        "Of the fish examined in area b, a share r had been marked in area a; N is the area's abundance, "
        "or 1 with equal weights.",
    ),
]
PROJECTION: Exhibit = [
    Text(
        "Next season's harvest was worked out from the measured lengths, the creel and the effort. The legal "
        "fish X that an angler would keep in a day were negative binomial, with a mean that follows the "
        "legal fish, and a bag limit B leaves:"
    ),
    Equation(r"\mathrm{E} \min(X, B) = \sum_{n=1}^{B} P(X \geq n)"),
    Text(
        Phrase(
            "For later years, the measured stock was projected by age and growth type, so that a fish "
            "keeps its rank in size. Growth, mortality, fishing and year classes were drawn from wide "
            "ranges, and weighted by how well they gave the measured abundance, lengths, ages and harvest. "
            "Every proposal uses the same draws, with M near 1.5 K (",
            references.JENSEN_1996,
            ") until the data say otherwise. Fish die by harvest, release and natural causes under the "
            "Baranov equation (",
            references.RICKER_1975,
            "):",
        )
    ),
    Equation(
        r"H = N \frac{E k}{Z} \left(1 - e^{-Z}\right), \quad Z = M + E k + E (1 - k) d",
        "E is the rate at which fish are hooked, k the chance that one is kept, and d the chance that a "
        "released one dies.",
    ),
]
