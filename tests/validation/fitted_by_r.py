"""The reference data as fitted by R 4.2.2 with survival 3.5-3, by data set and then by model.

Fits are `survreg`'s, but for the limited population and the truncated one, which were maximised
directly in R. `loglik` is on the time scale. `coef` holds the terms of log life, the intercept
first; an Arrhenius slope is in eV, except that of Norris-Landzberg, which is in kelvin.
"""

BY_R = {
    "bearing_cage": {
        "weibull": {
            "loglik": -76.436896,
            "shape": 2.035319,
            "scale": 11792.18,
            "b10": 3903.127,
            "coef": [9.375192],
        },
        "lognormal": {"loglik": -76.587967, "sigma": 1.554268, "coef": [10.75405]},
    },
    "shock_absorber": {
        "weibull": {
            "loglik": -123.995361,
            "shape": 3.16047,
            "scale": 27718.72,
            "b10": 13600.03,
            "coef": [10.22986],
        },
        "lognormal": {"loglik": -124.60855, "sigma": 0.530068, "coef": [10.14477]},
        "weibull_mode1": {
            "loglik": -81.497976,
            "shape": 3.383946,
            "scale": 31205.8,
            "b10": 16048.11,
        },
        "weibull_mode2": {
            "loglik": -49.636145,
            "shape": 2.822211,
            "scale": 40865.86,
            "b10": 18410.43,
        },
    },
    "device_g": {
        "weibull": {
            "loglik": -142.621066,
            "shape": 0.9267892,
            "scale": 242.5903,
            "b10": 21.3968,
            "coef": [5.491374],
        },
        "lognormal": {"loglik": -144.117019, "sigma": 1.61636, "coef": [4.983011]},
        "weibull_surge": {
            "loglik": -101.364206,
            "shape": 0.6709927,
            "scale": 449.4689,
            "b10": 15.70971,
        },
        "weibull_wearout": {
            "loglik": -47.16221,
            "shape": 4.337282,
            "scale": 340.3842,
            "b10": 202.5997,
        },
    },
    "lfp1370": {
        "weibull": {
            "loglik": -303.031625,
            "shape": 0.200166,
            "scale": 94757060000000.0,
            "b10": 1241803000.0,
            "coef": [32.18234],
        },
        "lognormal": {"loglik": -301.951115, "sigma": 14.46757, "coef": [42.93401]},
        "weibull_limited_failure_population": {
            "loglik": -293.032888,
            "p": 0.006744451,
            "shape": 0.4959762,
            "scale": 28.36719,
        },
    },
    "aarset": {
        "weibull": {
            "loglik": -241.001819,
            "shape": 0.9490428,
            "scale": 44.91251,
            "b10": 4.193431,
            "coef": [3.804716],
        },
        "lognormal": {"loglik": -252.822974, "sigma": 1.748113, "coef": [3.078984]},
    },
    "heat_exchanger": {
        "weibull": {
            "loglik": -54.414705,
            "shape": 1.345515,
            "scale": 23.61992,
            "b10": 4.435301,
            "coef": [3.162091],
        },
        "lognormal": {"loglik": -54.350468, "sigma": 1.696286, "coef": [3.737567]},
    },
    "turbine_wheel": {
        "weibull": {
            "loglik": -189.287193,
            "shape": 2.17578,
            "scale": 46.77723,
            "b10": 16.62846,
            "coef": [3.845397],
        },
        "lognormal": {"loglik": -190.731549, "sigma": 0.7198857, "coef": [3.699908]},
    },
    "trunc_circuit_breaker": {
        "weibull_truncated": {"loglik": -1244.860989, "shape": 3.726745, "scale": 81.14733},
    },
    "titan_gpu": {
        "weibull_new": {
            "loglik": -997.143653,
            "shape": 1.021083,
            "scale": 3192569.0,
            "b10": 352369.3,
        },
        "weibull_old": {
            "loglik": -62083.46093,
            "shape": 2.638447,
            "scale": 62305.11,
            "b10": 26552.66,
        },
    },
    "alt_device_a": {
        "weibull_arrhenius": {
            "loglik": -323.61871,
            "shape": 1.41446,
            "coef": [-13.31683, 0.6338247],
        },
        "lognormal_arrhenius": {
            "loglik": -321.702778,
            "sigma": 0.9778233,
            "coef": [-13.46865, 0.627879],
        },
    },
    "alt_ic_device_interval": {
        "weibull_arrhenius": {
            "loglik": -89.930403,
            "shape": 2.284784,
            "coef": [-10.53367, 0.85579],
        },
        "lognormal_arrhenius": {
            "loglik": -88.357802,
            "sigma": 0.5165083,
            "coef": [-10.17184, 0.8265308],
        },
    },
    "alt_glass_capacitor": {
        "weibull_arrhenius_power": {
            "loglik": -243.628474,
            "shape": 2.813758,
            "coef": [1.922291, 0.5357059, -1.623338],
        },
        "weibull_linear": {
            "loglik": -244.242343,
            "shape": 2.748694,
            "coef": [13.40702, -0.02890466, -0.00591082],
        },
    },
    "alt_solder_thermal_cycling": {
        "weibull_coffin_manson": {
            "loglik": -78.630483,
            "shape": 2.69614,
            "coef": [21.33954, -3.323857],
        },
        "weibull_norris_landzberg": {
            "loglik": -70.023653,
            "shape": 5.200534,
            "coef": [8.334697, -1.997805, 0.414638, 2341.784],
        },
    },
}
