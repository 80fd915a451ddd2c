"""The works that a report can cite, under the short form that its text uses."""

from collections.abc import Iterable

REFERENCES = {
    "Agresti and Coull 1998": "Agresti A, Coull BA (1998). Approximate is better than “exact” for "
    "interval estimation of binomial proportions. The American Statistician 52, 119–126.",
    "Altman et al. 1994": "Altman DG, Lausen B, Sauerbrei W, Schumacher M (1994). Dangers of using "
    "“optimal” cutpoints in the evaluation of prognostic factors. Journal of the National Cancer "
    "Institute 86, 829–835.",
    "Blanche et al. 2013": "Blanche P, Dartigues JF, Jacqmin-Gadda H (2013). Estimating and "
    "comparing time-dependent areas under receiver operating characteristic curves for censored "
    "event times with competing risks. Statistics in Medicine 32.",
    "Clopper and Pearson 1934": "Clopper C, Pearson ES (1934). The use of confidence or fiducial "
    "limits illustrated in the case of the binomial. Biometrika 26, 404–413.",
    "Cohen 1960": "Cohen J (1960). A coefficient of agreement for nominal scales. Educational and "
    "Psychological Measurement 20, 37–46.",
    "DeLong et al. 1988": "DeLong ER, DeLong DM, Clarke-Pearson DL (1988). Comparing the areas "
    "under two or more correlated receiver operating characteristic curves: a nonparametric "
    "approach. Biometrics 44, 837–845.",
    "Efron 1979": "Efron B (1979). Bootstrap methods: another look at the jackknife. Annals of "
    "Statistics 7, 1–26.",
    "Fleiss 1981": "Fleiss JL (1981). Statistical Methods for Rates and Proportions. Wiley, "
    "New York.",
    "Gart and Nam 1988": "Gart JJ, Nam J (1988). Approximate interval estimation of the ratio of "
    "binomial parameters: a review and corrections for skewness. Biometrics 44, 323–338.",
    "Greiner 1995": "Greiner M (1995). Two-graph receiver operating characteristic (TG-ROC): a "
    "Microsoft-EXCEL template for the selection of cut-off values in diagnostic tests. Journal of "
    "Immunological Methods 185, 145–146.",
    "Koopman 1984": "Koopman PAR (1984). Confidence limits for the ratio of two binomial "
    "proportions. Biometrics 40, 513–517.",
    "Korn and Graubard 1998": "Korn EL, Graubard BI (1998). Confidence intervals for proportions "
    "with small expected number of positive counts estimated from survey data. Survey Methodology "
    "24, 193–201.",
    "Lai et al. 2012": "Lai CY, Tian L, Schisterman EF (2012). Exact confidence interval "
    "estimation for the Youden index and its corresponding optimal cut-point. Computational "
    "Statistics and Data Analysis 56, 1103–1114.",
    "Lausen and Schumacher 1992": "Lausen B, Schumacher M (1992). Maximally selected rank "
    "statistics. Biometrics 48.",
    "López-Ratón 2015": "López-Ratón M (2015). Optimal cutoff points for classification in "
    "diagnostic studies: new contributions and software development. PhD thesis, Universidade de "
    "Santiago de Compostela.",
    "López-Ratón et al. 2014": "López-Ratón M, Rodríguez-Álvarez MX, Cadarso-Suárez C, "
    "Gude-Sampedro F (2014). OptimalCutpoints: an R package for selecting optimal cutpoints in "
    "diagnostic tests. Journal of Statistical Software 61(8), 1–36. doi:10.18637/jss.v061.i08",
    "López-Ratón et al. 2017": "López-Ratón M, Molanes-López EM, Letón E, Cadarso-Suárez C (2017). "
    "GsymPoint: an R package to estimate the Generalized Symmetry point, an optimal cut-off point "
    "for binary classification in continuous diagnostic tests. The R Journal 9(1), 262–283. "
    "doi:10.32614/RJ-2017-015",
    "Metz 1978": "Metz CE (1978). Basic principles of ROC analysis. Seminars in Nuclear "
    "Medicine 8, 283–298.",
    "Miller and Siegmund 1982": "Miller R, Siegmund D (1982). Maximally selected chi square "
    "statistics. Biometrics 38, 1011–1016.",
    "Molanes-López and Letón 2011": "Molanes-López EM, Letón E (2011). Inference of the Youden "
    "index and associated threshold using empirical likelihood for quantiles. Statistics in "
    "Medicine 30, 2467–2480.",
    "Rubin and Schenker 1987": "Rubin DB, Schenker N (1987). Logit-based interval estimation for "
    "binomial data using the Jeffreys prior. Sociological Methodology 17, 131–144.",
    "Schäfer 1989": "Schäfer H (1989). Constructing a cut-off point for a quantitative diagnostic "
    "test. Statistics in Medicine 8, 1381–1391.",
    "Simel et al. 1991": "Simel DL, Samsa GP, Matchar DB (1991). Likelihood ratios with "
    "confidence: sample size estimation for diagnostic test studies. Journal of Clinical "
    "Epidemiology 44, 763–770.",
    "Vermont et al. 1991": "Vermont J, Bosson JL, François P, Robert C, Rueff A, Demongeot J "
    "(1991). Strategies for graphical threshold determination. Computer Methods and Programs in "
    "Biomedicine 35, 141–150.",
    "Weerahandi 1993": "Weerahandi S (1993). Generalized confidence intervals. Journal of the "
    "American Statistical Association 88, 899–905.",
    "Youden 1950": "Youden WJ (1950). Index for rating diagnostic tests. Cancer 3, 32–35.",
}


def cited_in(paragraphs: Iterable[str]) -> list[str]:
    """List the works that the paragraphs name."""
    text = " ".join(paragraphs)
    return [reference for short, reference in REFERENCES.items() if short in text]
