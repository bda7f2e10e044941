"""Works behind denoising and interpolation."""

from sylvian.references.article import Article

# fmt: off
ARTICLES = (
    Article(
        "De Cheveigné, A.; Simon, J. Z.", 2007,
        "Denoising based on time-shift PCA",
        "Journal of Neuroscience Methods", 165, "297–305", "10.1016/j.jneumeth.2007.06.003",
    ),
    Article(
        "Perrin, F.; Pernier, J.; Bertrand, O.; Echallier, J. F.", 1989,
        "Spherical splines for scalp potential and current density mapping",
        "Electroencephalography and Clinical Neurophysiology", 72, "184–187",
        "10.1016/0013-4694(89)90180-6",
    ),
    Article(
        "Taulu, S.; Kajola, M.", 2005,
        "Presentation of electromagnetic multichannel data: the signal space separation method",
        "Journal of Applied Physics", 97, "124905", "10.1063/1.1935742",
    ),
    Article(
        "Taulu, S.; Simola, J.", 2006,
        "Spatiotemporal signal space separation method for rejecting nearby interference in MEG "
        "measurements",
        "Physics in Medicine and Biology", 51, "1759–1768", "10.1088/0031-9155/51/7/008",
    ),
)
