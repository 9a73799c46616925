# The surface of release 6e965ad, written by tests/promises/record.py.
names:
  pipelines.api: [FleetlifeError, InputError, analyze, backtest, ingest, load_system, read_view,
    report]
  pipelines.flows: [RunSummary, analyze_flow, ingest_flow, report_flow, run_flow]
  reliability_core: [Availability, Bathtub, Component, Confidence, Distribution, Estimate, Exponential,
    Fit, FixedReliability, LifeData, Lognormal, Mixture, PartLine, RecurrenceData, Repairable,
    Status, SystemModel, WarrantyData, Weibull, Weibull3, annual_failure_rate, arrhenius_factor,
    best_replacement_age, coffin_manson_factor, common_cause, count_parts, demonstration_hours,
    demonstration_lives, demonstration_units, eyring_factor, field_hours_for, field_mtbf, field_years_for,
    fit_accelerated_test, fit_bathtub, fit_defect_wearout, fit_downtimes, fit_exponential, fit_limited,
    fit_lognormal, fit_mixture, fit_modes, fit_power_law, fit_rank_regression, fit_warranty, fit_weibayes,
    fit_weibull, fit_weibull3, forecast_returns, forecast_survivors, k_of_n, kaplan_meier, mean_cumulative,
    mix_mechanisms, norris_landzberg_factor, observed_availability, parallel, peck_factor, rank_models,
    series, spares_needed, standby, stress_hours_for, stress_temp_for, ten_degree_factor, update_mtbf,
    worse_shipments, zero_failure_sample_size]
arguments:
  pipelines.api.analyze:
    '**': keyword = {}
  pipelines.api.backtest:
    '**': keyword = {}
  pipelines.api.ingest:
    '*': 1 = ()
    '**': keyword = {}
  pipelines.api.load_system:
    path: 1, keyword
    '**': keyword = {}
  pipelines.api.read_view:
    name: 1, keyword
    component: 2, keyword = None
    '**': keyword = {}
  pipelines.api.report:
    '**': keyword = {}
  pipelines.flows.RunSummary:
    ingest: 1, keyword
    analysis: 2, keyword
    backtest: 3, keyword
    report: 4, keyword
    feeds: 5, keyword = <factory>
  pipelines.flows.analyze_flow:
    options: 1, keyword = None
    dask: 2, keyword = None
    retries: 3, keyword = 0
  pipelines.flows.ingest_flow:
    sources: 1, keyword = None
    options: 2, keyword = None
    dask: 3, keyword = None
    retries: 4, keyword = 0
  pipelines.flows.report_flow:
    options: 1, keyword = None
    retries: 2, keyword = 0
  pipelines.flows.run_flow:
    sources: 1, keyword = None
    options: 2, keyword = None
    dask: 3, keyword = None
    retries: 4, keyword = 0
  reliability_core.Availability:
    unavailability: 1, keyword
  reliability_core.Bathtub:
    early: 1, keyword = None
    constant: 2, keyword = None
    wearout: 3, keyword = None
  reliability_core.Bathtub.age_at_hazard:
    hazard: 1, keyword
    rounds: 2, keyword = 15
  reliability_core.Bathtub.cumulative_hazard:
    age: 1, keyword
  reliability_core.Bathtub.hazard:
    age: 1, keyword
  reliability_core.Bathtub.log_hazard:
    age: 1, keyword
  reliability_core.Bathtub.mean: {}
  reliability_core.Bathtub.quantile:
    fraction: 1, keyword
  reliability_core.Bathtub.restricted_mean:
    limit: 1, keyword
  reliability_core.Bathtub.survival:
    age: 1, keyword
  reliability_core.Bathtub.unreliability:
    age: 1, keyword
  reliability_core.Bathtub.useful_life_from: {}
  reliability_core.Bathtub.wearout_from: {}
  reliability_core.Component:
    name: 1, keyword
    life: 2, keyword
    mttr_hours: 3, keyword = None
    mldt_hours: 4, keyword = 0.0
    age_hours: 5, keyword = 0.0
    acceleration: 6, keyword = 1.0
    uptime_hours: 7, keyword = None
    alternatives: 8, keyword = ()
    shared: keyword = False
    share: keyword = 1.0
    struck_share: keyword = None
  reliability_core.Component.age_at_hazard:
    hazard: 1, keyword
    rounds: 2, keyword = 15
  reliability_core.Component.components: {}
  reliability_core.Component.cumulative_hazard:
    age: 1, keyword
  reliability_core.Component.hazard:
    age: 1, keyword
  reliability_core.Component.log_hazard:
    age: 1, keyword
  reliability_core.Component.mean: {}
  reliability_core.Component.quantile:
    fraction: 1, keyword
  reliability_core.Component.restricted_mean:
    limit: 1, keyword
  reliability_core.Component.sensitivities:
    hours: 1, keyword
  reliability_core.Component.steady_state:
    with_logistics: 1, keyword
  reliability_core.Component.survival:
    age: 1, keyword
  reliability_core.Component.unreliability:
    age: 1, keyword
  reliability_core.Component.with_components:
    change: 1, keyword
  reliability_core.Confidence:
    level: 1, keyword = 0.95
    one_sided: 2, keyword = False
  reliability_core.Confidence.of:
    confidence: 1, keyword
  reliability_core.Distribution: {}
  reliability_core.Distribution.age_at_hazard:
    hazard: 1, keyword
    rounds: 2, keyword = 15
  reliability_core.Distribution.cumulative_hazard:
    age: 1, keyword
  reliability_core.Distribution.hazard:
    age: 1, keyword
  reliability_core.Distribution.log_hazard:
    age: 1, keyword
  reliability_core.Distribution.mean: {}
  reliability_core.Distribution.quantile:
    fraction: 1, keyword
  reliability_core.Distribution.restricted_mean:
    limit: 1, keyword
  reliability_core.Distribution.survival:
    age: 1, keyword
  reliability_core.Distribution.unreliability:
    age: 1, keyword
  reliability_core.Estimate:
    value: 1, keyword
    lower: 2, keyword
    upper: 3, keyword
  reliability_core.Estimate.exp: {}
  reliability_core.Estimate.within:
    lowest: 1, keyword
    highest: 2, keyword
  reliability_core.Exponential:
    mttf: 1, keyword
  reliability_core.Exponential.age_at_hazard:
    hazard: 1, keyword
    rounds: 2, keyword = 15
  reliability_core.Exponential.cumulative_hazard:
    age: 1, keyword
  reliability_core.Exponential.hazard:
    age: 1, keyword
  reliability_core.Exponential.log_hazard:
    age: 1, keyword
  reliability_core.Exponential.mean: {}
  reliability_core.Exponential.quantile:
    fraction: 1, keyword
  reliability_core.Exponential.restricted_mean:
    limit: 1, keyword
  reliability_core.Exponential.survival:
    age: 1, keyword
  reliability_core.Exponential.unreliability:
    age: 1, keyword
  reliability_core.Fit:
    model: 1, keyword
    data: 2, keyword
    status: '3, keyword = <Status.OK: ''ok''>'
    reason: 4, keyword = None
    region: 5, keyword = None
    estimators: 6, keyword = <factory>
    confidence: keyword = Confidence(level=0.95, one_sided=False)
  reliability_core.Fit.draws:
    count: 1, keyword = 200
    seed: 2, keyword = 0
  reliability_core.Fit.hazard:
    ages: 1, keyword
  reliability_core.Fit.is_extrapolated:
    age: 1, keyword
  reliability_core.Fit.quantile:
    fraction: 1, keyword
  reliability_core.Fit.survival:
    ages: 1, keyword
    given_age: 2, keyword = 0.0
  reliability_core.FixedReliability:
    reliability: 1, keyword
    mission_hours: 2, keyword
  reliability_core.FixedReliability.age_at_hazard:
    hazard: 1, keyword
    rounds: 2, keyword = 15
  reliability_core.FixedReliability.cumulative_hazard:
    age: 1, keyword
  reliability_core.FixedReliability.hazard:
    age: 1, keyword
  reliability_core.FixedReliability.log_hazard:
    age: 1, keyword
  reliability_core.FixedReliability.mean: {}
  reliability_core.FixedReliability.quantile:
    fraction: 1, keyword
  reliability_core.FixedReliability.restricted_mean:
    limit: 1, keyword
  reliability_core.FixedReliability.survival:
    age: 1, keyword
  reliability_core.FixedReliability.unreliability:
    age: 1, keyword
  reliability_core.LifeData:
    lower: 1, keyword
    upper: 2, keyword
    entry: 3, keyword
    count: 4, keyword
    mode: 5, keyword = None
    stand_in: 6, keyword = None
  reliability_core.LifeData.for_mode:
    mode: 1, keyword
  reliability_core.LifeData.from_frame:
    frame: 1, keyword
    time: keyword = None
    failed: keyword = None
    lower: keyword = None
    upper: keyword = None
    entry: keyword = None
    count: keyword = None
    mode: keyword = None
    censored: keyword = None
    words: keyword = None
    ignore: keyword = ()
  reliability_core.LifeData.from_intervals:
    lower: 1, keyword
    upper: 2, keyword
    entry: 3, keyword = 0.0
    count: 4, keyword = 1.0
    mode: 5, keyword = None
  reliability_core.LifeData.from_times:
    time: 1, keyword
    failed: 2, keyword = True
    entry: 3, keyword = 0.0
    count: 4, keyword = 1.0
    mode: 5, keyword = None
  reliability_core.LifeData.select:
    keep: 1, keyword
  reliability_core.Lognormal:
    mu: 1, keyword
    sigma: 2, keyword
  reliability_core.Lognormal.age_at_hazard:
    hazard: 1, keyword
    rounds: 2, keyword = 15
  reliability_core.Lognormal.cumulative_hazard:
    age: 1, keyword
  reliability_core.Lognormal.hazard:
    age: 1, keyword
  reliability_core.Lognormal.log_hazard:
    age: 1, keyword
  reliability_core.Lognormal.mean: {}
  reliability_core.Lognormal.quantile:
    fraction: 1, keyword
  reliability_core.Lognormal.restricted_mean:
    limit: 1, keyword
  reliability_core.Lognormal.survival:
    age: 1, keyword
  reliability_core.Lognormal.unreliability:
    age: 1, keyword
  reliability_core.Mixture:
    fraction: 1, keyword
    first: 2, keyword
    second: 3, keyword
  reliability_core.Mixture.age_at_hazard:
    hazard: 1, keyword
    rounds: 2, keyword = 15
  reliability_core.Mixture.cumulative_hazard:
    age: 1, keyword
  reliability_core.Mixture.hazard:
    age: 1, keyword
  reliability_core.Mixture.log_hazard:
    age: 1, keyword
  reliability_core.Mixture.mean: {}
  reliability_core.Mixture.quantile:
    fraction: 1, keyword
  reliability_core.Mixture.restricted_mean:
    limit: 1, keyword
  reliability_core.Mixture.survival:
    age: 1, keyword
  reliability_core.Mixture.unreliability:
    age: 1, keyword
  reliability_core.PartLine:
    part: 1, keyword
    quantity: 2, keyword
    base_rate_per_million_hours: 3, keyword
    quality_factor: 4, keyword = 1.0
    caution: 5, keyword = None
  reliability_core.RecurrenceData:
    unit: keyword
    entry: keyword
    exit: keyword
    count: keyword
    cost: keyword = None
    names: keyword = None
  reliability_core.RecurrenceData.by_unit:
    values: 1, keyword
  reliability_core.RecurrenceData.from_events:
    unit: 1, keyword
    time: 2, keyword
    count: 3, keyword = 1
    entry: 4, keyword = 0.0
    cost: 5, keyword = None
  reliability_core.RecurrenceData.running_total:
    values: 1, keyword
  reliability_core.RecurrenceData.select:
    keep: 1, keyword
  reliability_core.RecurrenceData.since_failure: {}
  reliability_core.Repairable:
    mttf_hours: 1, keyword
    mttr_hours: 2, keyword = 0.0
    mldt_hours: 3, keyword = 0.0
  reliability_core.Repairable.from_any:
    mttf_hours: 1, keyword = None
    mtbf_hours: 2, keyword = None
    fit: 3, keyword = None
    afr: 4, keyword = None
    mttr_hours: 5, keyword = 0.0
    mldt_hours: 6, keyword = 0.0
  reliability_core.Repairable.largest_mldt_hours:
    target: 1, keyword
  reliability_core.SystemModel:
    diagram: 1, keyword
    mission_hours: 2, keyword
    groups: 3, keyword = 1
  reliability_core.SystemModel.any_group_unreliability:
    with_repair: 1, keyword
  reliability_core.SystemModel.unreliability_band:
    hours: 1, keyword
  reliability_core.WarrantyData:
    shipped: 1, keyword
    served: 2, keyword
    returns: 3, keyword
    first_period: 4, keyword = 1.0
    length: 5, keyword = None
  reliability_core.WarrantyData.age_after:
    periods: 1, keyword
  reliability_core.WarrantyData.from_rows:
    shipped: 1, keyword
    returns: 2, keyword
    length: keyword = None
  reliability_core.WarrantyData.life_data:
    exact_ages: keyword = False
  reliability_core.WarrantyData.with_future:
    shipped: 1, keyword
  reliability_core.Weibull:
    shape: 1, keyword
    scale: 2, keyword
  reliability_core.Weibull.age_at_hazard:
    hazard: 1, keyword
    rounds: 2, keyword = 15
  reliability_core.Weibull.cumulative_hazard:
    age: 1, keyword
  reliability_core.Weibull.hazard:
    age: 1, keyword
  reliability_core.Weibull.log_hazard:
    age: 1, keyword
  reliability_core.Weibull.mean: {}
  reliability_core.Weibull.quantile:
    fraction: 1, keyword
  reliability_core.Weibull.restricted_mean:
    limit: 1, keyword
  reliability_core.Weibull.survival:
    age: 1, keyword
  reliability_core.Weibull.unreliability:
    age: 1, keyword
  reliability_core.Weibull3:
    shape: 1, keyword
    scale: 2, keyword
    threshold: 3, keyword
  reliability_core.Weibull3.age_at_hazard:
    hazard: 1, keyword
    rounds: 2, keyword = 15
  reliability_core.Weibull3.cumulative_hazard:
    age: 1, keyword
  reliability_core.Weibull3.hazard:
    age: 1, keyword
  reliability_core.Weibull3.log_hazard:
    age: 1, keyword
  reliability_core.Weibull3.mean: {}
  reliability_core.Weibull3.quantile:
    fraction: 1, keyword
  reliability_core.Weibull3.restricted_mean:
    limit: 1, keyword
  reliability_core.Weibull3.survival:
    age: 1, keyword
  reliability_core.Weibull3.unreliability:
    age: 1, keyword
  reliability_core.annual_failure_rate:
    failures: 1, keyword
    unit_days: 2, keyword
    confidence: keyword = 0.95
  reliability_core.arrhenius_factor:
    use_temp_c: 1, keyword
    stress_temp_c: 2, keyword
    activation_energy_ev: 3, keyword = 0.7
  reliability_core.best_replacement_age:
    life: 1, keyword
    planned_cost: 2, keyword
    unplanned_cost: 3, keyword
  reliability_core.coffin_manson_factor:
    use_swing_c: 1, keyword
    stress_swing_c: 2, keyword
    swing_exponent: 3, keyword
    use_cycles_per_day: 4, keyword = 1.0
    stress_cycles_per_day: 5, keyword = 1.0
    frequency_exponent: 6, keyword = 0.0
  reliability_core.common_cause:
    group: 1, keyword
    beta: 2, keyword
  reliability_core.count_parts:
    lines: 1, keyword
  reliability_core.demonstration_hours:
    mtbf_hours: 1, keyword
    confidence: 2, keyword
    failures: 3, keyword = 0
  reliability_core.demonstration_lives:
    reliability: 1, keyword
    confidence: 2, keyword
    units: 3, keyword
    failures: 4, keyword = 0
    shape: 5, keyword = 1.0
  reliability_core.demonstration_units:
    reliability: 1, keyword
    confidence: 2, keyword
    failures: 3, keyword = 0
    lives_tested: 4, keyword = 1.0
    shape: 5, keyword = 1.0
  reliability_core.eyring_factor:
    use_temp_c: 1, keyword
    stress_temp_c: 2, keyword
    activation_energy_ev: 3, keyword
    use_volts: 4, keyword
    stress_volts: 5, keyword
    voltage_exponent: 6, keyword
  reliability_core.field_hours_for:
    test_hours: 1, keyword
    factor: 2, keyword
  reliability_core.field_mtbf:
    failures: 1, keyword
    exposure_hours: 2, keyword
    confidence: keyword = 0.95
    ended_by: keyword = 'time'
  reliability_core.field_years_for:
    test_cycles: 1, keyword
    factor: 2, keyword
    use_cycles_per_day: 3, keyword
  reliability_core.fit_accelerated_test:
    data: 1, keyword
    stresses: 2, keyword
    model: 3, keyword = 'weibull'
    confidence: keyword = 0.95
  reliability_core.fit_accelerated_test().acceleration_factor:
    use: 1, keyword
    test: 2, keyword
  reliability_core.fit_accelerated_test().distribution_at:
    stresses: 1, keyword
  reliability_core.fit_accelerated_test().mean_at:
    stresses: 1, keyword
  reliability_core.fit_accelerated_test().quantile_at:
    stresses: 1, keyword
    fraction: 2, keyword
  reliability_core.fit_accelerated_test().relations[].transform:
    stress: 1, keyword
  reliability_core.fit_accelerated_test().survival_at:
    stresses: 1, keyword
    ages: 2, keyword
  reliability_core.fit_bathtub:
    data: 1, keyword
    min_failures: keyword = 10
    confidence: keyword = 0.95
  reliability_core.fit_bathtub().draws:
    count: 1, keyword = 200
    seed: 2, keyword = 0
  reliability_core.fit_bathtub().hazard:
    ages: 1, keyword
  reliability_core.fit_bathtub().is_extrapolated:
    age: 1, keyword
  reliability_core.fit_bathtub().quantile:
    fraction: 1, keyword
  reliability_core.fit_bathtub().survival:
    ages: 1, keyword
    given_age: 2, keyword = 0.0
  reliability_core.fit_defect_wearout:
    data: 1, keyword
    confidence: keyword = 0.95
  reliability_core.fit_downtimes:
    hours: 1, keyword
    is_open: 2, keyword = False
  reliability_core.fit_exponential:
    data: 1, keyword
    confidence: keyword = 0.95
  reliability_core.fit_limited:
    data: 1, keyword
    confidence: keyword = 0.95
  reliability_core.fit_lognormal:
    data: 1, keyword
    confidence: keyword = 0.95
  reliability_core.fit_mixture:
    data: 1, keyword
    confidence: keyword = 0.95
  reliability_core.fit_modes:
    data: 1, keyword
    confidence: keyword = 0.95
  reliability_core.fit_modes().distribution.age_at_hazard:
    hazard: 1, keyword
    rounds: 2, keyword = 15
  reliability_core.fit_modes().distribution.cumulative_hazard:
    age: 1, keyword
  reliability_core.fit_modes().distribution.hazard:
    age: 1, keyword
  reliability_core.fit_modes().distribution.log_hazard:
    age: 1, keyword
  reliability_core.fit_modes().distribution.mean: {}
  reliability_core.fit_modes().distribution.quantile:
    fraction: 1, keyword
  reliability_core.fit_modes().distribution.restricted_mean:
    limit: 1, keyword
  reliability_core.fit_modes().distribution.survival:
    age: 1, keyword
  reliability_core.fit_modes().distribution.unreliability:
    age: 1, keyword
  reliability_core.fit_modes().modes[].draws:
    count: 1, keyword = 200
    seed: 2, keyword = 0
  reliability_core.fit_modes().modes[].hazard:
    ages: 1, keyword
  reliability_core.fit_modes().modes[].is_extrapolated:
    age: 1, keyword
  reliability_core.fit_modes().modes[].quantile:
    fraction: 1, keyword
  reliability_core.fit_modes().modes[].survival:
    ages: 1, keyword
    given_age: 2, keyword = 0.0
  reliability_core.fit_power_law:
    data: 1, keyword
    min_failures: keyword = 2
  reliability_core.fit_rank_regression:
    data: 1, keyword
    method: 2, keyword = 'rrx'
    model: 3, keyword = 'weibull'
    exact_ranks: keyword = False
  reliability_core.fit_warranty:
    data: 1, keyword
    exact_ages: keyword = False
  reliability_core.fit_weibayes:
    data: 1, keyword
    shape: 2, keyword
    confidence: 3, keyword = 0.95
  reliability_core.fit_weibull:
    data: 1, keyword
    min_failures: keyword = 2
    confidence: keyword = 0.95
  reliability_core.fit_weibull().draws:
    count: 1, keyword = 200
    seed: 2, keyword = 0
  reliability_core.fit_weibull().hazard:
    ages: 1, keyword
  reliability_core.fit_weibull().is_extrapolated:
    age: 1, keyword
  reliability_core.fit_weibull().quantile:
    fraction: 1, keyword
  reliability_core.fit_weibull().survival:
    ages: 1, keyword
    given_age: 2, keyword = 0.0
  reliability_core.fit_weibull3:
    data: 1, keyword
    confidence: keyword = 0.95
  reliability_core.forecast_returns:
    data: 1, keyword
    fit: 2, keyword
    horizon: 3, keyword
  reliability_core.forecast_survivors:
    fit: 1, keyword
    horizon: 2, keyword
  reliability_core.k_of_n:
    k: 1, keyword
    members: 2, keyword
  reliability_core.k_of_n().age_at_hazard:
    hazard: 1, keyword
    rounds: 2, keyword = 15
  reliability_core.k_of_n().components: {}
  reliability_core.k_of_n().cumulative_hazard:
    age: 1, keyword
  reliability_core.k_of_n().hazard:
    age: 1, keyword
  reliability_core.k_of_n().log_hazard:
    age: 1, keyword
  reliability_core.k_of_n().mean: {}
  reliability_core.k_of_n().quantile:
    fraction: 1, keyword
  reliability_core.k_of_n().restricted_mean:
    limit: 1, keyword
  reliability_core.k_of_n().sensitivities:
    hours: 1, keyword
  reliability_core.k_of_n().steady_state:
    with_logistics: 1, keyword
  reliability_core.k_of_n().survival:
    age: 1, keyword
  reliability_core.k_of_n().unreliability:
    age: 1, keyword
  reliability_core.k_of_n().with_components:
    change: 1, keyword
  reliability_core.kaplan_meier:
    data: 1, keyword
    bridge: 2, keyword = None
    confidence: keyword = 0.95
  reliability_core.mean_cumulative:
    data: 1, keyword
    of_cost: keyword = False
  reliability_core.mix_mechanisms:
    activation_energies_ev: 1, keyword
    test_shares: 2, keyword
    use_temp_c: 3, keyword
    stress_temp_c: 4, keyword
  reliability_core.norris_landzberg_factor:
    use_swing_c: 1, keyword
    stress_swing_c: 2, keyword
    use_cycles_per_day: 3, keyword
    stress_cycles_per_day: 4, keyword
    use_peak_c: 5, keyword
    stress_peak_c: 6, keyword
    swing_exponent: 7, keyword = 1.9
    frequency_exponent: 8, keyword = 0.3333333333333333
    activation_energy_ev: 9, keyword = 0.122
  reliability_core.observed_availability:
    down_hours: 1, keyword
    watched_hours: 2, keyword
    '*': 3 = ()
  reliability_core.parallel:
    '*': 1 = ()
  reliability_core.parallel().age_at_hazard:
    hazard: 1, keyword
    rounds: 2, keyword = 15
  reliability_core.parallel().components: {}
  reliability_core.parallel().cumulative_hazard:
    age: 1, keyword
  reliability_core.parallel().hazard:
    age: 1, keyword
  reliability_core.parallel().log_hazard:
    age: 1, keyword
  reliability_core.parallel().mean: {}
  reliability_core.parallel().quantile:
    fraction: 1, keyword
  reliability_core.parallel().restricted_mean:
    limit: 1, keyword
  reliability_core.parallel().sensitivities:
    hours: 1, keyword
  reliability_core.parallel().steady_state:
    with_logistics: 1, keyword
  reliability_core.parallel().survival:
    age: 1, keyword
  reliability_core.parallel().unreliability:
    age: 1, keyword
  reliability_core.parallel().with_components:
    change: 1, keyword
  reliability_core.peck_factor:
    use_temp_c: 1, keyword
    stress_temp_c: 2, keyword
    activation_energy_ev: 3, keyword
    use_humidity: 4, keyword
    stress_humidity: 5, keyword
    humidity_exponent: 6, keyword = 2.7
  reliability_core.rank_models:
    data: 1, keyword
    confidence: keyword = 0.95
  reliability_core.rank_models()[].draws:
    count: 1, keyword = 200
    seed: 2, keyword = 0
  reliability_core.rank_models()[].hazard:
    ages: 1, keyword
  reliability_core.rank_models()[].is_extrapolated:
    age: 1, keyword
  reliability_core.rank_models()[].quantile:
    fraction: 1, keyword
  reliability_core.rank_models()[].survival:
    ages: 1, keyword
    given_age: 2, keyword = 0.0
  reliability_core.series:
    '*': 1 = ()
  reliability_core.series().age_at_hazard:
    hazard: 1, keyword
    rounds: 2, keyword = 15
  reliability_core.series().components: {}
  reliability_core.series().cumulative_hazard:
    age: 1, keyword
  reliability_core.series().hazard:
    age: 1, keyword
  reliability_core.series().log_hazard:
    age: 1, keyword
  reliability_core.series().mean: {}
  reliability_core.series().quantile:
    fraction: 1, keyword
  reliability_core.series().restricted_mean:
    limit: 1, keyword
  reliability_core.series().sensitivities:
    hours: 1, keyword
  reliability_core.series().steady_state:
    with_logistics: 1, keyword
  reliability_core.series().survival:
    age: 1, keyword
  reliability_core.series().unreliability:
    age: 1, keyword
  reliability_core.series().with_components:
    change: 1, keyword
  reliability_core.spares_needed:
    mtbf_hours: 1, keyword
    units: 2, keyword
    lead_time_hours: 3, keyword
    service_level: 4, keyword = 0.95
  reliability_core.standby:
    '*': 1 = ()
    switch_success: keyword = 1.0
    k: keyword = 1
  reliability_core.standby().age_at_hazard:
    hazard: 1, keyword
    rounds: 2, keyword = 15
  reliability_core.standby().components: {}
  reliability_core.standby().cumulative_hazard:
    age: 1, keyword
  reliability_core.standby().hazard:
    age: 1, keyword
  reliability_core.standby().log_hazard:
    age: 1, keyword
  reliability_core.standby().mean: {}
  reliability_core.standby().quantile:
    fraction: 1, keyword
  reliability_core.standby().restricted_mean:
    limit: 1, keyword
  reliability_core.standby().sensitivities:
    hours: 1, keyword
  reliability_core.standby().steady_state:
    with_logistics: 1, keyword
  reliability_core.standby().survival:
    age: 1, keyword
  reliability_core.standby().unreliability:
    age: 1, keyword
  reliability_core.standby().with_components:
    change: 1, keyword
  reliability_core.stress_hours_for:
    service_hours: 1, keyword
    factor: 2, keyword
  reliability_core.stress_temp_for:
    service_hours: 1, keyword
    test_hours: 2, keyword
    use_temp_c: 3, keyword
    activation_energy_ev: 4, keyword = 0.7
  reliability_core.ten_degree_factor:
    use_temp_c: 1, keyword
    stress_temp_c: 2, keyword
  reliability_core.update_mtbf:
    prior_mtbf_hours: 1, keyword
    failures: 2, keyword
    exposure_hours: 3, keyword
    prior_weight: 4, keyword = 2.0
  reliability_core.update_mtbf().of:
    prior: 1, keyword
    failures: 2, keyword
    exposure_hours: 3, keyword
  reliability_core.update_mtbf().posterior.from_mtbf:
    mtbf_hours: 1, keyword
    weight_failures: 2, keyword
  reliability_core.update_mtbf().posterior.probability_mtbf_at_least:
    mtbf_hours: 1, keyword
  reliability_core.update_mtbf().posterior.surprise:
    failures: 1, keyword
    exposure_hours: 2, keyword
  reliability_core.update_mtbf().posterior.update:
    failures: 1, keyword
    exposure_hours: 2, keyword
  reliability_core.update_mtbf().prior.from_mtbf:
    mtbf_hours: 1, keyword
    weight_failures: 2, keyword
  reliability_core.update_mtbf().prior.probability_mtbf_at_least:
    mtbf_hours: 1, keyword
  reliability_core.update_mtbf().prior.surprise:
    failures: 1, keyword
    exposure_hours: 2, keyword
  reliability_core.update_mtbf().prior.update:
    failures: 1, keyword
    exposure_hours: 2, keyword
  reliability_core.worse_shipments:
    data: 1, keyword
  reliability_core.zero_failure_sample_size:
    reliability: 1, keyword
    confidence: 2, keyword
    lives_tested: 3, keyword = 1.0
    shape: 4, keyword = 1.0
attributes:
  pipelines.api.FleetlifeError: [exit_code]
  pipelines.api.InputError: [exit_code]
  pipelines.api.analyze(): [alerts, cadence, cautions, fleet, run_id]
  pipelines.api.backtest(): [alerts, computed, reused, scores, watch]
  pipelines.api.ingest(): [files_read, files_skipped, files_unchanged, rejected, remarks, rows_read,
    rows_set_aside]
  pipelines.api.load_system(): [any_group_unreliability, assumptions, diagram, groups, importance,
    inherent, mean_hours_between_outages, mission_hours, mttf_hours, no_repair_figure_because,
    operational, reliability, reliability_with_repair, unreliability, unreliability_band, unreliability_with_repair,
    unreliability_with_repair_bounds, with_fixed_reliability, with_repair, with_trial_common_cause,
    without_repair_time]
  pipelines.flows.RunSummary: [analysis, backtest, feeds, ingest, report]
  pipelines.flows.analyze_flow(): [alerts, cadence, cautions, fleet, run_id]
  pipelines.flows.ingest_flow(): [files_read, files_skipped, files_unchanged, rejected, remarks,
    rows_read, rows_set_aside]
  pipelines.flows.run_flow(): [analysis, backtest, feeds, ingest, report]
  reliability_core.Availability: [downtime_hours_per_year, nines, unavailability, value]
  reliability_core.Bathtub: [age_at_hazard, constant, cumulative_hazard, early, hazard, log_hazard,
    mean, phases, quantile, restricted_mean, survival, unreliability, useful_life_from, wearout,
    wearout_from]
  reliability_core.Component: [acceleration, age_at_hazard, age_hours, alternatives, components,
    cumulative_hazard, downtime_hours, gate, has_constant_rate, hazard, life, log_hazard, mean,
    mldt_hours, mttr_hours, name, quantile, restricted_mean, sensitivities, share, shared, shared_names,
    steady_state, struck_share, survival, unreliability, uptime_hours, with_components]
  reliability_core.Confidence: [drop, level, of, one_sided, sides, tail, z]
  reliability_core.Distribution: [age_at_hazard, cumulative_hazard, hazard, log_hazard, mean,
    quantile, restricted_mean, survival, unreliability]
  reliability_core.Estimate: [exp, lower, upper, value, within]
  reliability_core.Exponential: [age_at_hazard, cumulative_hazard, hazard, log_hazard, mean, mttf,
    quantile, restricted_mean, survival, unreliability]
  reliability_core.Fit: [aic, b10, confidence, data, distribution, draws, estimators, goodness,
    hazard, is_extrapolated, log_likelihood, model, parameters, quantile, reason, region, status,
    survival]
  reliability_core.FixedReliability: [age_at_hazard, cumulative_hazard, hazard, log_hazard, mean,
    mission_hours, quantile, reliability, restricted_mean, survival, unreliability]
  reliability_core.LifeData: [count, entry, failed, failures, for_mode, from_frame, from_intervals,
    from_times, lower, mode, modes, most_exact, select, stand_in, survivors, terms, upper]
  reliability_core.Lognormal: [age_at_hazard, cumulative_hazard, hazard, log_hazard, mean, mu,
    quantile, restricted_mean, sigma, survival, unreliability]
  reliability_core.Mixture: [age_at_hazard, cumulative_hazard, first, fraction, hazard, log_hazard,
    mean, quantile, restricted_mean, second, survival, unreliability]
  reliability_core.PartLine: [base_rate_per_million_hours, caution, part, quality_factor, quantity,
    rate_per_million_hours]
  reliability_core.RecurrenceData: [by_unit, cost, count, entry, exit, exposure, failures, from_events,
    is_first, is_last, names, running_total, select, since_failure, unit, units, unwatched]
  reliability_core.Repairable: [afr, fit, from_any, inherent, largest_mldt_hours, mldt_hours,
    mtbf_hours, mttf_hours, mttr_hours, operational]
  reliability_core.Status: [NOT_CONVERGED, NO_AGES, NO_FINITE_MAXIMUM, OK, TOO_FEW_FAILURES]
  reliability_core.SystemModel: [any_group_unreliability, assumptions, diagram, groups, importance,
    inherent, mean_hours_between_outages, mission_hours, mttf_hours, no_repair_figure_because,
    operational, reliability, reliability_with_repair, unreliability, unreliability_band, unreliability_with_repair,
    unreliability_with_repair_bounds, with_fixed_reliability, with_repair, with_trial_common_cause,
    without_repair_time]
  reliability_core.SystemModel().operational: [downtime_hours_per_year, nines, unavailability,
    value]
  reliability_core.WarrantyData: [age_after, at_risk, covered, first_period, from_rows, length,
    life_data, returns, served, shipped, survivors, with_future]
  reliability_core.Weibull: [age_at_hazard, cumulative_hazard, hazard, log_hazard, mean, quantile,
    restricted_mean, scale, shape, survival, unreliability]
  reliability_core.Weibull3: [age_at_hazard, cumulative_hazard, hazard, log_hazard, mean, quantile,
    restricted_mean, scale, shape, survival, threshold, unreliability]
  reliability_core.annual_failure_rate(): [exp, lower, upper, value, within]
  reliability_core.best_replacement_age(): [age, cost_rate, run_to_failure_cost_rate, saving]
  reliability_core.count_parts(): [cautions, distribution, lines, mtbf_hours, rate_per_million_hours]
  reliability_core.count_parts().lines[]: [base_rate_per_million_hours, caution, part, quality_factor,
    quantity, rate_per_million_hours]
  reliability_core.field_mtbf(): [exp, lower, upper, value, within]
  reliability_core.fit_accelerated_test(): [acceleration_factor, coefficients, common_shape_p_value,
    confidence, constant_rate_p_value, distribution_at, levels, log_likelihood, mean_at, model,
    quantile_at, reason, relations, shape, status, survival_at]
  reliability_core.fit_accelerated_test().coefficients[]: [exp, lower, upper, value, within]
  reliability_core.fit_accelerated_test().levels[]: [data, stresses]
  reliability_core.fit_accelerated_test().relations[]: [ARRHENIUS, LINEAR, POWER, transform]
  reliability_core.fit_bathtub(): [aic, b10, confidence, data, distribution, draws, estimators,
    goodness, hazard, is_extrapolated, log_likelihood, model, parameters, phases, quantile, reason,
    region, status, survival, useful_life_from, wearout_from]
  reliability_core.fit_bathtub().goodness: [edges, expected, observed, p_value, verdict]
  reliability_core.fit_bathtub().parameters[]: [exp, lower, upper, value, within]
  reliability_core.fit_defect_wearout(): [aic, b10, confidence, data, distribution, draws, estimators,
    goodness, hazard, is_extrapolated, log_likelihood, model, parameters, quantile, reason, region,
    status, survival]
  reliability_core.fit_exponential(): [aic, b10, confidence, data, distribution, draws, estimators,
    goodness, hazard, is_extrapolated, log_likelihood, model, parameters, quantile, reason, region,
    status, survival]
  reliability_core.fit_limited(): [aic, b10, confidence, data, distribution, draws, estimators,
    goodness, hazard, is_extrapolated, log_likelihood, model, parameters, quantile, reason, region,
    status, survival]
  reliability_core.fit_lognormal(): [aic, b10, confidence, data, distribution, draws, estimators,
    goodness, hazard, is_extrapolated, log_likelihood, model, parameters, quantile, reason, region,
    status, survival]
  reliability_core.fit_modes(): [distribution, modes]
  reliability_core.fit_modes().distribution: [age_at_hazard, causes, cumulative_hazard, hazard,
    log_hazard, mean, quantile, restricted_mean, survival, unreliability]
  reliability_core.fit_modes().modes[]: [aic, b10, confidence, data, distribution, draws, estimators,
    goodness, hazard, is_extrapolated, log_likelihood, mean, model, parameters, phase, quantile,
    reason, region, scale, shape, status, survival]
  reliability_core.fit_weibayes(): [confidence, distribution, lower_bound, reason, status]
  reliability_core.fit_weibull(): [aic, b10, confidence, data, distribution, draws, estimators,
    goodness, hazard, is_extrapolated, log_likelihood, mean, model, parameters, phase, quantile,
    reason, region, scale, shape, status, survival]
  reliability_core.fit_weibull().goodness: [edges, expected, observed, p_value, verdict]
  reliability_core.fit_weibull().parameters[]: [exp, lower, upper, value, within]
  reliability_core.fit_weibull().phase: [CONSTANT_NOT_REJECTED, INFANT_MORTALITY, WEAR_OUT]
  reliability_core.fit_weibull().survival(): [lower, upper, value]
  reliability_core.k_of_n(): [age_at_hazard, components, cumulative_hazard, gate, hazard, k, log_hazard,
    logic, mean, members, quantile, restricted_mean, sensitivities, shared_names, steady_state,
    survival, unreliability, with_components]
  reliability_core.k_of_n().logic: [index, parts, rule]
  reliability_core.k_of_n().members[]: [acceleration, age_at_hazard, age_hours, alternatives,
    components, cumulative_hazard, downtime_hours, gate, has_constant_rate, hazard, life, log_hazard,
    mean, mldt_hours, mttr_hours, name, quantile, restricted_mean, sensitivities, share, shared,
    shared_names, steady_state, struck_share, survival, unreliability, uptime_hours, with_components]
  reliability_core.kaplan_meier(): [ages, bridged, failures, from_age, survival]
  reliability_core.kaplan_meier().survival: [lower, upper, value]
  reliability_core.mix_mechanisms(): [dominant_changes, factors, overall_factor, test_shares,
    use_shares]
  reliability_core.parallel(): [age_at_hazard, components, cumulative_hazard, gate, hazard, k,
    log_hazard, logic, mean, members, quantile, restricted_mean, sensitivities, shared_names,
    steady_state, survival, unreliability, with_components]
  reliability_core.parallel().logic: [index, parts, rule]
  reliability_core.parallel().members[]: [acceleration, age_at_hazard, age_hours, alternatives,
    components, cumulative_hazard, downtime_hours, gate, has_constant_rate, hazard, life, log_hazard,
    mean, mldt_hours, mttr_hours, name, quantile, restricted_mean, sensitivities, share, shared,
    shared_names, steady_state, struck_share, survival, unreliability, uptime_hours, with_components]
  reliability_core.rank_models()[]: [aic, b10, confidence, data, distribution, draws, estimators,
    goodness, hazard, is_extrapolated, log_likelihood, model, parameters, phases, quantile, reason,
    region, status, survival, useful_life_from, wearout_from]
  reliability_core.rank_models()[].goodness: [edges, expected, observed, p_value, verdict]
  reliability_core.rank_models()[].parameters[]: [exp, lower, upper, value, within]
  reliability_core.series(): [age_at_hazard, components, cumulative_hazard, gate, hazard, k, log_hazard,
    logic, mean, members, quantile, restricted_mean, sensitivities, shared_names, steady_state,
    survival, unreliability, with_components]
  reliability_core.series().logic: [index, parts, rule]
  reliability_core.series().members[]: [acceleration, age_at_hazard, age_hours, alternatives,
    components, cumulative_hazard, downtime_hours, gate, has_constant_rate, hazard, life, log_hazard,
    mean, mldt_hours, mttr_hours, name, quantile, restricted_mean, sensitivities, share, shared,
    shared_names, steady_state, struck_share, survival, unreliability, uptime_hours, with_components]
  reliability_core.standby(): [age_at_hazard, components, cumulative_hazard, gate, hazard, k,
    log_hazard, mean, members, quantile, restricted_mean, sensitivities, shared_names, steady_state,
    survival, switch_success, unreliability, with_components]
  reliability_core.standby().members[]: [acceleration, age_at_hazard, age_hours, alternatives,
    components, cumulative_hazard, downtime_hours, gate, has_constant_rate, hazard, life, log_hazard,
    mean, mldt_hours, mttr_hours, name, quantile, restricted_mean, sensitivities, share, shared,
    shared_names, steady_state, struck_share, survival, unreliability, uptime_hours, with_components]
  reliability_core.update_mtbf(): [conflict_p_value, of, posterior, prior, prior_contradicted]
  reliability_core.update_mtbf().posterior: [exposure_hours, failures, from_mtbf, mtbf_hours,
    probability_mtbf_at_least, rate_per_hour, surprise, update]
  reliability_core.update_mtbf().prior: [exposure_hours, failures, from_mtbf, mtbf_hours, probability_mtbf_at_least,
    rate_per_hour, surprise, update]
keys:
  pipelines.api.analyze().alerts[]: [component, excess_failures, is_new, kind, message, norm_afr]
  pipelines.api.analyze().fleet: [afr, afr_lower, afr_upper, as_of, components, data_origin, failures,
    first_date, last_date, mtbf_hours, mtbf_lower, mtbf_upper, unit_days, units, units_in_service]
  pipelines.api.backtest().alerts: ['30']
  pipelines.api.backtest().scores[]: [cases, coverage, horizon_days, interval_score, log_score,
    method]
  pipelines.api.backtest().watch[]: [cutoffs, failures, method, observed_to_predicted, share_caught,
    share_failing, share_flagged]
  pipelines.api.ingest().rejected: []
  reliability_core.Status: [ok, too_few_failures, no_finite_maximum, no_ages, not_converged]
  reliability_core.fit_accelerated_test().coefficients: [temp_c]
  reliability_core.fit_accelerated_test().relations: [temp_c]
  reliability_core.fit_bathtub().parameters: [constant_mttf, wearout_scale, wearout_shape]
  reliability_core.fit_modes().modes: [bearing, electronics]
  reliability_core.fit_weibull().parameters: [scale, shape]
  reliability_core.rank_models()[].parameters: [constant_mttf, wearout_scale, wearout_shape]
classes:
  pipelines.api.InputError: [FleetlifeError]
  pipelines.api.read_view(): [DataFrame]
  pipelines.api.report(): [Path]
  pipelines.flows.report_flow(): [Path]
  reliability_core.Bathtub: [Distribution]
  reliability_core.Component: [Distribution]
  reliability_core.Exponential: [Distribution]
  reliability_core.FixedReliability: [Distribution]
  reliability_core.Lognormal: [Distribution]
  reliability_core.Mixture: [Distribution]
  reliability_core.Weibull: [Distribution]
  reliability_core.Weibull3: [Distribution]
settings: [activation_energy_ev, age_bins_hours, aliases, as_of, attributes, backtest_horizon_days,
  by, cadence_days, closed_feeds, columns, counters, dashboard_token, date_order, db, decimal,
  download_base_url, encoding, exclude, feed_delay_days, generic_rating, handbook, horizons_days,
  include, keep_runs, keep_stray_dates, layout, lead_time_days, lock_wait_seconds, max_age_hours,
  max_bad_row_share, max_capacity_tb, max_temp_c, min_capacity_tb, min_failures, min_temp_c, planned_cost,
  prior_weight, recorded_from, recorded_to, repair, service_level, settle_seconds, sheet, site_attribute,
  sources, staging, unplanned_cost, watch_feeds, weibayes_shape, words, workspace]
commands:
  fleetlife:
    --version: [switch, optional, default False]
    --install-completion: [switch, optional]
    --show-completion: [switch, optional]
  fleetlife demo:
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
    --db: [value, optional]
  fleetlife check:
    argument 1: [value, optional, repeats]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
    --db: [value, optional]
    --staging: [value, optional]
    --lock-wait-seconds: [value, optional]
    --layout: [value, optional]
    --column: [value, optional, repeats]
    --attribute: [value, optional, repeats]
    --cadence-days: [value, optional]
    --recorded-from: [value, optional]
    --recorded-to: [value, optional]
    --min-temp-c: [value, optional]
    --max-temp-c: [value, optional]
    --settle-seconds: [value, optional]
    --counter: [value, optional, repeats]
    --date-order: [value, optional]
    --decimal: [value, optional]
    --encoding: [value, optional]
    --sheet: [value, optional]
    --word: [value, optional, repeats]
  fleetlife run:
    argument 1: [value, optional, repeats]
    --dask: [value, optional]
    --fail-on-alert: [switch, optional, default False]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
    --db: [value, optional]
    --staging: [value, optional]
    --lock-wait-seconds: [value, optional]
    --layout: [value, optional]
    --column: [value, optional, repeats]
    --attribute: [value, optional, repeats]
    --cadence-days: [value, optional]
    --recorded-from: [value, optional]
    --recorded-to: [value, optional]
    --min-temp-c: [value, optional]
    --max-temp-c: [value, optional]
    --settle-seconds: [value, optional]
    --counter: [value, optional, repeats]
    --date-order: [value, optional]
    --decimal: [value, optional]
    --encoding: [value, optional]
    --sheet: [value, optional]
    --word: [value, optional, repeats]
    --as-of: [value, optional]
    --by: [value, optional]
    --repair: [value, optional, repeats]
    --alias: [value, optional, repeats]
    --include: [value, optional, repeats]
    --exclude: [value, optional, repeats]
    --min-capacity-tb: [value, optional]
    --max-capacity-tb: [value, optional]
    --max-age-hours: [value, optional]
    --keep-stray-dates: [switch, optional]
    --handbook: [value, optional]
    --activation-energy-ev: [value, optional]
    --age-bins-hours: [value, optional]
    --min-failures: [value, optional]
    --weibayes-shape: [value, optional]
    --prior-weight: [value, optional]
    --horizons-days: [value, optional]
    --lead-time-days: [value, optional]
    --service-level: [value, optional]
    --planned-cost: [value, optional]
    --unplanned-cost: [value, optional]
    --watch-feeds: [switch, optional]
    --feed-delay-days: [value, optional]
    --site-attribute: [value, optional]
    --closed-feeds: [value, optional, repeats]
  fleetlife schedule:
    --cron: [value]
    argument 1: [value, optional, repeats]
    --timezone: [value, optional, default UTC]
    --name: [value, optional, default scheduled]
    --retries: [value, optional, default 3]
    --dask: [value, optional]
    --workspace: [value, optional]
    --db: [value, optional]
    --staging: [value, optional]
    --lock-wait-seconds: [value, optional]
    --layout: [value, optional]
    --column: [value, optional, repeats]
    --attribute: [value, optional, repeats]
    --cadence-days: [value, optional]
    --recorded-from: [value, optional]
    --recorded-to: [value, optional]
    --min-temp-c: [value, optional]
    --max-temp-c: [value, optional]
    --settle-seconds: [value, optional]
    --counter: [value, optional, repeats]
    --date-order: [value, optional]
    --decimal: [value, optional]
    --encoding: [value, optional]
    --sheet: [value, optional]
    --word: [value, optional, repeats]
    --as-of: [value, optional]
    --by: [value, optional]
    --repair: [value, optional, repeats]
    --alias: [value, optional, repeats]
    --include: [value, optional, repeats]
    --exclude: [value, optional, repeats]
    --min-capacity-tb: [value, optional]
    --max-capacity-tb: [value, optional]
    --max-age-hours: [value, optional]
    --keep-stray-dates: [switch, optional]
    --handbook: [value, optional]
    --activation-energy-ev: [value, optional]
    --age-bins-hours: [value, optional]
    --min-failures: [value, optional]
    --weibayes-shape: [value, optional]
    --prior-weight: [value, optional]
    --horizons-days: [value, optional]
    --lead-time-days: [value, optional]
    --service-level: [value, optional]
    --planned-cost: [value, optional]
    --unplanned-cost: [value, optional]
    --feed-delay-days: [value, optional]
    --site-attribute: [value, optional]
    --closed-feeds: [value, optional, repeats]
  fleetlife dashboard:
    --port: [value, optional, default 8000]
    --host: [value, optional, default 127.0.0.1]
    --workspace: [value, optional]
    --db: [value, optional]
  fleetlife ingest:
    argument 1: [value, optional, repeats]
    --reread: [switch, optional, default False]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
    --db: [value, optional]
    --staging: [value, optional]
    --lock-wait-seconds: [value, optional]
    --layout: [value, optional]
    --column: [value, optional, repeats]
    --attribute: [value, optional, repeats]
    --cadence-days: [value, optional]
    --recorded-from: [value, optional]
    --recorded-to: [value, optional]
    --min-temp-c: [value, optional]
    --max-temp-c: [value, optional]
    --settle-seconds: [value, optional]
    --counter: [value, optional, repeats]
    --date-order: [value, optional]
    --decimal: [value, optional]
    --encoding: [value, optional]
    --sheet: [value, optional]
    --word: [value, optional, repeats]
  fleetlife analyze:
    --fail-on-alert: [switch, optional, default False]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
    --db: [value, optional]
    --staging: [value, optional]
    --lock-wait-seconds: [value, optional]
    --as-of: [value, optional]
    --by: [value, optional]
    --repair: [value, optional, repeats]
    --cadence-days: [value, optional]
    --alias: [value, optional, repeats]
    --include: [value, optional, repeats]
    --exclude: [value, optional, repeats]
    --min-capacity-tb: [value, optional]
    --max-capacity-tb: [value, optional]
    --max-age-hours: [value, optional]
    --keep-stray-dates: [switch, optional]
    --handbook: [value, optional]
    --activation-energy-ev: [value, optional]
    --age-bins-hours: [value, optional]
    --min-failures: [value, optional]
    --weibayes-shape: [value, optional]
    --prior-weight: [value, optional]
    --horizons-days: [value, optional]
    --lead-time-days: [value, optional]
    --service-level: [value, optional]
    --planned-cost: [value, optional]
    --unplanned-cost: [value, optional]
    --date-order: [value, optional]
    --decimal: [value, optional]
    --encoding: [value, optional]
    --sheet: [value, optional]
    --word: [value, optional, repeats]
  fleetlife feeds:
    --fail-on-alert: [switch, optional, default False]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
    --db: [value, optional]
    --feed-delay-days: [value, optional]
    --site-attribute: [value, optional]
    --closed-feeds: [value, optional, repeats]
    --cadence-days: [value, optional]
    --lock-wait-seconds: [value, optional]
  fleetlife backtest:
    --horizon-days: [value, optional]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
    --db: [value, optional]
    --staging: [value, optional]
    --lock-wait-seconds: [value, optional]
    --as-of: [value, optional]
    --by: [value, optional]
    --repair: [value, optional, repeats]
    --cadence-days: [value, optional]
    --alias: [value, optional, repeats]
    --include: [value, optional, repeats]
    --exclude: [value, optional, repeats]
    --min-capacity-tb: [value, optional]
    --max-capacity-tb: [value, optional]
    --max-age-hours: [value, optional]
    --keep-stray-dates: [switch, optional]
    --handbook: [value, optional]
    --min-failures: [value, optional]
  fleetlife report:
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
    --db: [value, optional]
  fleetlife show:
    argument 1: [value, optional]
    --component: [value, optional]
    --only: [value, optional]
    --limit: [value, optional]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
    --db: [value, optional]
  fleetlife sources:
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
    --db: [value, optional]
  fleetlife withdraw:
    argument 1: [value, repeats]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
    --db: [value, optional]
    --staging: [value, optional]
    --lock-wait-seconds: [value, optional]
  fleetlife ratings:
    argument 1: [value]
    --workspace: [value, optional]
    --db: [value, optional]
    --handbook: [value, optional]
    --date-order: [value, optional]
    --decimal: [value, optional]
    --encoding: [value, optional]
    --sheet: [value, optional]
    --word: [value, optional, repeats]
  fleetlife fit:
    argument 1: [value]
    --model: [value, optional, default weibull, choice weibull, choice exponential, choice lognormal,
      choice bathtub, choice limited, choice defect-wearout, choice weibull3, choice mixture,
      choice weibayes, choice all]
    --by: [value, optional]
    --covariate: [value, optional, repeats]
    --shape: [value, optional]
    --b-life: [value, optional, repeats]
    --at: [value, optional, repeats]
    --horizon: [value, optional]
    --period: [value, optional]
    --confidence: [value, optional]
    --one-sided: [switch, optional, default False]
    --ended-by: [value, optional, default time, choice time, choice failure]
    --method: [value, optional, default mle, choice mle, choice rrx, choice rry]
    --exact-ranks: [switch, optional, default False]
    --plot: [value, optional]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --time: [value, optional]
    --failed: [value, optional]
    --censored: [value, optional]
    --lower: [value, optional]
    --upper: [value, optional]
    --entry: [value, optional]
    --count: [value, optional]
    --mode: [value, optional]
    --ignore: [value, optional, repeats]
    --all-failed: [switch, optional, default False]
    --date-order: [value, optional]
    --decimal: [value, optional]
    --encoding: [value, optional]
    --sheet: [value, optional]
    --word: [value, optional, repeats]
    --workspace: [value, optional]
  fleetlife alt:
    argument 1: [value]
    --stress: [value, repeats]
    --use: [value, optional, repeats]
    --model: [value, optional, default weibull]
    --b-life: [value, optional, repeats]
    --at: [value, optional, repeats]
    --confidence: [value, optional]
    --one-sided: [switch, optional, default False]
    --plot: [value, optional]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --time: [value, optional]
    --failed: [value, optional]
    --censored: [value, optional]
    --lower: [value, optional]
    --upper: [value, optional]
    --entry: [value, optional]
    --count: [value, optional]
    --mode: [value, optional]
    --ignore: [value, optional, repeats]
    --all-failed: [switch, optional, default False]
    --date-order: [value, optional]
    --decimal: [value, optional]
    --encoding: [value, optional]
    --sheet: [value, optional]
    --word: [value, optional, repeats]
    --workspace: [value, optional]
  fleetlife recurrence:
    argument 1: [value]
    --unit: [value, optional]
    --time: [value, optional]
    --failed: [value, optional]
    --count: [value, optional]
    --entry: [value, optional]
    --cost: [value, optional]
    --between: [switch, optional, default False]
    --end: [value, optional]
    --at: [value, optional]
    --curve: [switch, optional, default False]
    --plot: [value, optional]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --date-order: [value, optional]
    --decimal: [value, optional]
    --encoding: [value, optional]
    --sheet: [value, optional]
    --word: [value, optional, repeats]
    --workspace: [value, optional]
  fleetlife warranty:
    argument 1: [value]
    --shipments: [value, optional]
    --horizon: [value, optional, default 1]
    --warranty-length: [value, optional]
    --future: [value, optional]
    --until: [value, optional]
    --exact-ages: [switch, optional, default False]
    --mid-period: [switch, optional, default False]
    --cumulative: [switch, optional, default False]
    --column: [value, optional, repeats]
    --plot: [value, optional]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --date-order: [value, optional]
    --decimal: [value, optional]
    --encoding: [value, optional]
    --sheet: [value, optional]
    --word: [value, optional, repeats]
    --workspace: [value, optional]
  fleetlife system:
    argument 1: [value]
    --report: [value, optional]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
    --db: [value, optional]
  fleetlife parts-count:
    argument 1: [value, optional]
    --environment: [value, optional, default GB]
    --rates: [value, optional]
    --list: [switch, optional, default False]
    --plot: [value, optional]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --date-order: [value, optional]
    --decimal: [value, optional]
    --encoding: [value, optional]
    --sheet: [value, optional]
    --word: [value, optional, repeats]
    --workspace: [value, optional]
  fleetlife samples:
    argument 1: [value, optional, default data_samples]
    --workspace: [value, optional]
  fleetlife simulate:
    argument 1: [value]
    --units: [value, optional]
    --days: [value, optional, default 540]
    --start: [value, optional, 'default 2023-01-01 00:00:00']
    --seed: [value, optional, default 2]
    --hole: [switch, optional, default True]
    --no-hole: [switch, optional, default True]
    --wide: [switch, optional, default False]
    --file-format: [value, optional, default csv, choice csv, choice parquet]
    --workspace: [value, optional]
  fleetlife download:
    argument 1: [value, repeats]
    --to: [value, optional]
    --workspace: [value, optional]
    --download-base-url: [value, optional]
  fleetlife mtbf:
    --failures: [value]
    --exposure-hours: [value]
    --ended-by: [value, optional, default time, choice time, choice failure]
    --confidence: [value, optional]
    --one-sided: [switch, optional, default False]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
  fleetlife update-mtbf:
    --prior-mtbf-hours: [value]
    --failures: [value]
    --exposure-hours: [value]
    --prior-weight: [value, optional, default 2.0]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
  fleetlife availability:
    --mttf-hours: [value, optional]
    --mtbf-hours: [value, optional]
    --fit: [value, optional]
    --afr: [value, optional]
    --mttr-hours: [value, optional]
    --mldt-hours: [value, optional, default 0.0]
    --mission-hours: [value, optional]
    --shape: [value, optional, default 1.0]
    --target: [value, optional]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
  fleetlife spares:
    --mtbf-hours: [value]
    --units: [value]
    --lead-time-hours: [value]
    --service-level: [value, optional, default 0.95]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
  fleetlife replacement:
    --shape: [value]
    --scale-hours: [value]
    --planned-cost: [value]
    --unplanned-cost: [value]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
  fleetlife accelerate: {}
  fleetlife accelerate arrhenius:
    --use-temp-c: [value]
    --stress-temp-c: [value]
    --activation-energy-ev: [value, optional, default 0.7]
    --test-hours: [value, optional]
    --service-hours: [value, optional]
    --plot: [value, optional]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
  fleetlife accelerate eyring:
    --use-temp-c: [value]
    --stress-temp-c: [value]
    --use-volts: [value]
    --stress-volts: [value]
    --voltage-exponent: [value]
    --activation-energy-ev: [value, optional, default 0.7]
    --test-hours: [value, optional]
    --service-hours: [value, optional]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
  fleetlife accelerate peck:
    --use-temp-c: [value]
    --stress-temp-c: [value]
    --use-humidity: [value]
    --stress-humidity: [value]
    --humidity-exponent: [value, optional, default 2.7]
    --activation-energy-ev: [value, optional, default 0.7]
    --test-hours: [value, optional]
    --service-hours: [value, optional]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
  fleetlife accelerate coffin-manson:
    --use-swing-c: [value]
    --stress-swing-c: [value]
    --swing-exponent: [value]
    --use-cycles-per-day: [value]
    --stress-cycles-per-day: [value]
    --frequency-exponent: [value, optional, default 0.0]
    --test-cycles: [value, optional]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
  fleetlife accelerate norris-landzberg:
    --use-swing-c: [value]
    --stress-swing-c: [value]
    --use-cycles-per-day: [value]
    --stress-cycles-per-day: [value]
    --use-peak-c: [value]
    --stress-peak-c: [value]
    --swing-exponent: [value, optional, default 1.9]
    --frequency-exponent: [value, optional, default 0.3333333333333333]
    --activation-energy-ev: [value, optional, default 0.122]
    --test-cycles: [value, optional]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
  fleetlife accelerate mechanisms:
    argument 1: [value]
    --use-temp-c: [value]
    --stress-temp-c: [value]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --date-order: [value, optional]
    --decimal: [value, optional]
    --encoding: [value, optional]
    --sheet: [value, optional]
    --word: [value, optional, repeats]
    --workspace: [value, optional]
  fleetlife accelerate temperature:
    --use-temp-c: [value]
    --service-hours: [value]
    --test-hours: [value]
    --activation-energy-ev: [value, optional, default 0.7]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
  fleetlife accelerate sample-size:
    --reliability: [value]
    --confidence: [value, optional, default 0.9]
    --lives-tested: [value, optional, default 1.0]
    --shape: [value, optional, default 1.0]
    --failures: [value, optional, default 0]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
  fleetlife accelerate test-time:
    --reliability: [value]
    --units: [value]
    --confidence: [value, optional, default 0.9]
    --shape: [value, optional, default 1.0]
    --failures: [value, optional, default 0]
    --service-hours: [value, optional]
    --factor: [value, optional, default 1.0]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
  fleetlife accelerate mtbf-test:
    --mtbf-hours: [value]
    --confidence: [value, optional, default 0.9]
    --failures: [value, optional, default 0]
    --units: [value, optional]
    --test-hours: [value, optional]
    --factor: [value, optional, default 1.0]
    --format: [value, optional, default table, choice table, choice csv, choice json]
    --workspace: [value, optional]
json:
  run simulated.parquet: [afr, afr_lower, afr_upper, alerts, 'alerts[]', 'alerts[].component',
    'alerts[].excess_failures', 'alerts[].is_new', 'alerts[].kind', 'alerts[].message', 'alerts[].norm_afr',
    as_of, backtest, 'backtest[]', 'backtest[].cases', 'backtest[].coverage', 'backtest[].horizon_days',
    'backtest[].interval_score', 'backtest[].log_score', 'backtest[].method', cadence, cautions,
    'cautions[]', components, data_origin, failures, files_read, files_rejected, files_skipped,
    files_unchanged, first_date, last_date, mtbf_hours, mtbf_lower, mtbf_upper, rejected, report,
    rows_read, rows_set_aside, run_id, unit_days, units, units_in_service]
  analyze: [afr, afr_lower, afr_upper, alerts, 'alerts[]', 'alerts[].component', 'alerts[].excess_failures',
    'alerts[].is_new', 'alerts[].kind', 'alerts[].message', 'alerts[].norm_afr', as_of, cadence,
    cautions, 'cautions[]', components, data_origin, failures, first_date, last_date, mtbf_hours,
    mtbf_lower, mtbf_upper, run_id, unit_days, units, units_in_service]
  backtest: ['[]', '[].cases', '[].coverage', '[].horizon_days', '[].interval_score', '[].log_score',
    '[].method']
  report: [report]
  show: ['[]', '[].holds', '[].view']
  show fleet_summary: ['[]', '[].afr', '[].afr_lower', '[].afr_upper', '[].as_of', '[].components',
    '[].data_origin', '[].failures', '[].first_date', '[].last_date', '[].mtbf_hours', '[].mtbf_lower',
    '[].mtbf_upper', '[].unit_days', '[].units', '[].units_in_service']
  sources: ['[]', '[].attributes', '[].column_count', '[].error', '[].first_date', '[].last_date',
    '[].layout', '[].rows_read', '[].rows_set_aside', '[].simulated', '[].source', '[].status',
    '[].unit_days']
  feeds: ['[]', '[].due_date', '[].feed', '[].newest_date', '[].site', '[].status', '[].step_days']
  system data_samples/storage_node.yaml: [assumptions, 'assumptions[]', downtime_hours_per_year,
    importance, importance.boot_disk, importance.controller, importance.fan, importance.psu, inherent_availability,
    mean_hours_between_outages, mission_hours, mttf_hours, nines, notes, 'notes[]', operational_availability,
    reliability, reliability_lower, reliability_upper, reliability_with_repair, repair_method,
    unreliability, unreliability_with_repair, unreliability_with_repair_lower, unreliability_with_repair_upper,
    with_1_percent_common_cause]
  system field.yaml: [assumptions, 'assumptions[]', downtime_hours_per_year, handbook, handbook.downtime_hours_per_year,
    handbook.inherent_availability, handbook.mean_hours_between_outages, handbook.mttf_hours,
    handbook.nines, handbook.operational_availability, handbook.reliability, handbook.reliability_lower,
    handbook.reliability_upper, handbook.reliability_with_repair, handbook.unreliability, handbook.unreliability_with_repair,
    handbook.unreliability_with_repair_lower, handbook.unreliability_with_repair_upper, importance,
    importance.disk, inherent_availability, mean_hours_between_outages, mission_hours, mttf_hours,
    nines, notes, 'notes[]', operational_availability, reliability, reliability_lower, reliability_upper,
    reliability_with_repair, repair_method, unreliability, unreliability_with_repair, unreliability_with_repair_lower,
    unreliability_with_repair_upper, with_1_percent_common_cause]
  check data_samples/daily_log.csv: [cadence, cautions, 'cautions[]', findings, 'findings[]',
    fleet, fleet.afr, fleet.afr_lower, fleet.afr_upper, fleet.as_of, fleet.components, fleet.data_origin,
    fleet.failures, fleet.first_date, fleet.last_date, fleet.mtbf_hours, fleet.mtbf_lower, fleet.mtbf_upper,
    fleet.unit_days, fleet.units, fleet.units_in_service, rejected, skipped, 'skipped[]', sources,
    'sources[]', 'sources[].attributes', 'sources[].attributes[]', 'sources[].cadence', 'sources[].cause',
    'sources[].columns', 'sources[].columns.capacity_bytes', 'sources[].columns.component', 'sources[].columns.date',
    'sources[].columns.failed', 'sources[].columns.hours', 'sources[].columns.temp_c', 'sources[].columns.unit',
    'sources[].files', 'sources[].files[]', 'sources[].findings', 'sources[].findings[]', 'sources[].first_date',
    'sources[].last_date', 'sources[].layout', 'sources[].recorded_from', 'sources[].recorded_to',
    'sources[].rows_read', 'sources[].rows_set_aside', 'sources[].sheet', 'sources[].status',
    'sources[].unused', 'sources[].unused[]', 'sources[].window_is_guess', 'sources[].words',
    toml]
  ingest data_samples/daily_log.csv --workspace other: [files_read, files_rejected, files_skipped,
    files_unchanged, rejected, rows_read, rows_set_aside]
  withdraw data_samples/daily_log.csv --workspace other: ['[]', '[].withdrawn']
  fit data_samples/lifetimes.csv --by supplier --at 20000 --b-life 50: ['[]', '[].aic', '[].b10',
    '[].b10_extrapolated', '[].b10_lower', '[].b10_upper', '[].b50', '[].b50_extrapolated', '[].b50_lower',
    '[].b50_upper', '[].bounds', '[].common_shape_p_value', '[].confidence', '[].failures', '[].goodness',
    '[].goodness_p_value', '[].group', '[].groups_p_value', '[].groups_test', '[].log_likelihood',
    '[].mean_life', '[].mean_life_extrapolated', '[].mean_life_lower', '[].mean_life_upper', '[].model',
    '[].phase', '[].reason', '[].scale', '[].scale_lower', '[].scale_upper', '[].shape', '[].shape_lower',
    '[].shape_upper', '[].status', '[].survival_at_20000', '[].survival_at_20000_lower', '[].survival_at_20000_upper',
    '[].survivors', '[].units']
  fit data_samples/lifetimes.csv --mode mode --at 20000: ['[]', '[].aic', '[].b10', '[].b10_extrapolated',
    '[].b10_lower', '[].b10_upper', '[].bounds', '[].confidence', '[].failures', '[].goodness',
    '[].goodness_p_value', '[].group', '[].log_likelihood', '[].mean_life', '[].mean_life_extrapolated',
    '[].mean_life_lower', '[].mean_life_upper', '[].mode', '[].model', '[].phase', '[].reason',
    '[].scale', '[].scale_lower', '[].scale_upper', '[].shape', '[].shape_lower', '[].shape_upper',
    '[].status', '[].survival_at_20000', '[].survival_at_20000_lower', '[].survival_at_20000_upper',
    '[].survivors', '[].units']
  fit data_samples/lifetimes.csv --model weibayes --shape 2 --at 20000: ['[]', '[].b10', '[].b10_lower_one_sided',
    '[].bounds', '[].confidence', '[].failures', '[].group', '[].log_likelihood', '[].model',
    '[].reason', '[].scale', '[].scale_lower_one_sided', '[].shape', '[].status', '[].survival_at_20000',
    '[].survival_at_20000_lower_one_sided', '[].survivors', '[].units']
  fit data_samples/lifetimes.csv --model exponential: ['[]', '[].aic', '[].b10', '[].b10_extrapolated',
    '[].b10_lower', '[].b10_upper', '[].bounds', '[].chi_square_mtbf', '[].chi_square_mtbf_lower',
    '[].chi_square_mtbf_lower_one_sided', '[].chi_square_mtbf_upper', '[].confidence', '[].ended_by',
    '[].failures', '[].goodness', '[].goodness_p_value', '[].group', '[].log_likelihood', '[].model',
    '[].mttf', '[].mttf_lower', '[].mttf_upper', '[].reason', '[].status', '[].survivors', '[].total_time',
    '[].units']
  fit data_samples/lifetimes.csv --model lognormal: ['[]', '[].aic', '[].b10', '[].b10_extrapolated',
    '[].b10_lower', '[].b10_upper', '[].bounds', '[].confidence', '[].failures', '[].goodness',
    '[].goodness_p_value', '[].group', '[].log_likelihood', '[].model', '[].mu', '[].mu_lower',
    '[].mu_upper', '[].reason', '[].sigma', '[].sigma_lower', '[].sigma_upper', '[].status', '[].survivors',
    '[].units']
  fit data_samples/lifetimes.csv --model bathtub: ['[]', '[].aic', '[].b10', '[].b10_extrapolated',
    '[].b10_lower', '[].b10_upper', '[].bounds', '[].confidence', '[].constant_mttf', '[].constant_mttf_lower',
    '[].constant_mttf_upper', '[].early_scale', '[].early_scale_lower', '[].early_scale_upper',
    '[].early_shape', '[].early_shape_lower', '[].early_shape_upper', '[].failures', '[].goodness',
    '[].goodness_p_value', '[].group', '[].log_likelihood', '[].model', '[].phases', '[].reason',
    '[].status', '[].survivors', '[].units', '[].useful_life_from', '[].useful_life_from_lower',
    '[].useful_life_from_upper', '[].wearout_from', '[].wearout_from_lower', '[].wearout_from_upper',
    '[].wearout_scale', '[].wearout_scale_lower', '[].wearout_scale_upper', '[].wearout_shape',
    '[].wearout_shape_lower', '[].wearout_shape_upper']
  fit data_samples/lifetimes.csv --model limited: ['[]', '[].aic', '[].b10', '[].b10_extrapolated',
    '[].b10_lower', '[].b10_upper', '[].bounds', '[].confidence', '[].failures', '[].fraction',
    '[].fraction_lower', '[].fraction_upper', '[].goodness', '[].goodness_p_value', '[].group',
    '[].log_likelihood', '[].model', '[].reason', '[].scale', '[].scale_lower', '[].scale_upper',
    '[].shape', '[].shape_lower', '[].shape_upper', '[].status', '[].survivors', '[].units']
  fit data_samples/lifetimes.csv --model defect-wearout: ['[]', '[].aic', '[].b10', '[].b10_extrapolated',
    '[].b10_lower', '[].b10_upper', '[].bounds', '[].confidence', '[].defect_scale', '[].defect_scale_lower',
    '[].defect_scale_upper', '[].defect_shape', '[].defect_shape_lower', '[].defect_shape_upper',
    '[].failures', '[].fraction', '[].fraction_lower', '[].fraction_upper', '[].goodness', '[].goodness_p_value',
    '[].group', '[].log_likelihood', '[].model', '[].reason', '[].status', '[].survivors', '[].units',
    '[].wearout_scale', '[].wearout_scale_lower', '[].wearout_scale_upper', '[].wearout_shape',
    '[].wearout_shape_lower', '[].wearout_shape_upper']
  fit data_samples/lifetimes.csv --model all: ['[]', '[].aic', '[].b10', '[].b10_extrapolated',
    '[].b10_lower', '[].b10_upper', '[].bounds', '[].confidence', '[].constant_mttf', '[].constant_mttf_lower',
    '[].constant_mttf_upper', '[].defect_scale', '[].defect_scale_lower', '[].defect_scale_upper',
    '[].defect_shape', '[].defect_shape_lower', '[].defect_shape_upper', '[].early_scale', '[].early_scale_lower',
    '[].early_scale_upper', '[].early_shape', '[].early_shape_lower', '[].early_shape_upper',
    '[].failures', '[].fraction', '[].fraction_lower', '[].fraction_upper', '[].goodness', '[].goodness_p_value',
    '[].group', '[].log_likelihood', '[].mean_life', '[].mean_life_extrapolated', '[].mean_life_lower',
    '[].mean_life_upper', '[].model', '[].mttf', '[].mttf_lower', '[].mttf_upper', '[].mu', '[].mu_lower',
    '[].mu_upper', '[].phase', '[].phases', '[].reason', '[].scale', '[].scale_lower', '[].scale_upper',
    '[].shape', '[].shape_lower', '[].shape_upper', '[].sigma', '[].sigma_lower', '[].sigma_upper',
    '[].status', '[].survivors', '[].units', '[].useful_life_from', '[].useful_life_from_lower',
    '[].useful_life_from_upper', '[].wearout_from', '[].wearout_from_lower', '[].wearout_from_upper',
    '[].wearout_scale', '[].wearout_scale_lower', '[].wearout_scale_upper', '[].wearout_shape',
    '[].wearout_shape_lower', '[].wearout_shape_upper']
  alt data_samples/accelerated_test.csv --stress temp_c:arrhenius --stress volts:power --use temp_c=55 --use volts=12: [
    acceleration, 'acceleration.temp_c=105,volts=16', 'acceleration.temp_c=105,volts=16.factor',
    'acceleration.temp_c=105,volts=16.factor_lower', 'acceleration.temp_c=105,volts=16.factor_upper',
    'acceleration.temp_c=105,volts=24', 'acceleration.temp_c=105,volts=24.factor', 'acceleration.temp_c=105,volts=24.factor_lower',
    'acceleration.temp_c=105,volts=24.factor_upper', 'acceleration.temp_c=125,volts=16', 'acceleration.temp_c=125,volts=16.factor',
    'acceleration.temp_c=125,volts=16.factor_lower', 'acceleration.temp_c=125,volts=16.factor_upper',
    'acceleration.temp_c=125,volts=24', 'acceleration.temp_c=125,volts=24.factor', 'acceleration.temp_c=125,volts=24.factor_lower',
    'acceleration.temp_c=125,volts=24.factor_upper', bounds, coefficients, coefficients.temp_c,
    coefficients.volts, coefficients_lower, coefficients_lower.temp_c, coefficients_lower.volts,
    coefficients_upper, coefficients_upper.temp_c, coefficients_upper.volts, common_shape_p_value,
    confidence, failures, log_likelihood, model, reason, shape, shape_lower, shape_upper, status,
    survivors, units, use, use.b10, use.b10_lower, use.b10_upper, use.mean_life, use.mean_life_lower,
    use.mean_life_upper, use.median, use.median_lower, use.median_upper, use.stresses, use.stresses.temp_c,
    use.stresses.volts]
  ? alt data_samples/accelerated_test.csv --stress temp_c:arrhenius --stress volts:power --use
    temp_c=55 --use volts=12 --model lognormal
  : [acceleration, 'acceleration.temp_c=105,volts=16', 'acceleration.temp_c=105,volts=16.factor',
    'acceleration.temp_c=105,volts=16.factor_lower', 'acceleration.temp_c=105,volts=16.factor_upper',
    'acceleration.temp_c=105,volts=24', 'acceleration.temp_c=105,volts=24.factor', 'acceleration.temp_c=105,volts=24.factor_lower',
    'acceleration.temp_c=105,volts=24.factor_upper', 'acceleration.temp_c=125,volts=16', 'acceleration.temp_c=125,volts=16.factor',
    'acceleration.temp_c=125,volts=16.factor_lower', 'acceleration.temp_c=125,volts=16.factor_upper',
    'acceleration.temp_c=125,volts=24', 'acceleration.temp_c=125,volts=24.factor', 'acceleration.temp_c=125,volts=24.factor_lower',
    'acceleration.temp_c=125,volts=24.factor_upper', bounds, coefficients, coefficients.temp_c,
    coefficients.volts, coefficients_lower, coefficients_lower.temp_c, coefficients_lower.volts,
    coefficients_upper, coefficients_upper.temp_c, coefficients_upper.volts, common_shape_p_value,
    confidence, failures, log_likelihood, model, reason, shape, sigma, sigma_lower, sigma_upper,
    status, survivors, units, use, use.b10, use.b10_lower, use.b10_upper, use.mean_life, use.mean_life_lower,
    use.mean_life_upper, use.median, use.median_lower, use.median_upper, use.stresses, use.stresses.temp_c,
    use.stresses.volts]
  availability --mttf-hours 1e4 --mttr-hours 4 --mission-hours 100 --target 0.999: [afr, downtime_hours_per_year,
    fit, inherent_availability, largest_mldt_hours, mtbf_hours, mttf_hours, nines, operational_availability,
    reliability, target_downtime_hours_per_year, target_nines]
  parts-count data_samples/bill_of_materials.csv: [afr, cautions, 'cautions[]', environment, fit,
    mtbf_hours, parts, 'parts[]', 'parts[].base_rate_per_million_hours', 'parts[].caution', 'parts[].part',
    'parts[].quality_factor', 'parts[].quantity', 'parts[].rate_per_million_hours', 'parts[].share',
    rate_per_million_hours]
  parts-count --list: ['[]', '[].description', '[].part', '[].quality_levels', '[].section']
  recurrence data_samples/repairs.csv --at 20000: [at, bad_actors, bad_actors.SIM-C08, cost, cost_lower,
    cost_se, cost_upper, cumulative_mtbf, cumulative_mtbf_lower, cumulative_mtbf_upper, exposure,
    failures, laplace_z, mcf, mcf_lower, mcf_se, mcf_upper, present_mtbf, present_mtbf_lower,
    present_mtbf_upper, reason, renewal_log_ratio, repair, scale, scale_lower, scale_upper, shape,
    shape_if_alike, shape_if_alike_lower, shape_if_alike_upper, shape_lower, shape_upper, status,
    trend, trend_of_lives, trend_p_value, unit_variance, units, units_differ]
  update-mtbf --prior-mtbf-hours 2e6 --failures 3 --exposure-hours 1e6: [mtbf_hours, mtbf_lower,
    mtbf_upper, prior_contradicted, probability_meets_rating, rate_per_hour]
  spares --mtbf-hours 1e5 --units 1000 --lead-time-hours 720: [expected_demand, spares]
  replacement --shape 2.5 --scale-hours 4e4 --planned-cost 1 --unplanned-cost 5: [advice, cost_per_hour,
    replacement_age_hours, run_to_failure_cost_per_hour, saving]
  accelerate arrhenius --use-temp-c 85 --stress-temp-c 150 --test-hours 1000 --service-hours 87660: [
    factor, field_hours, ten_degree_rule_factor, test_hours]
  ? accelerate eyring --use-temp-c 85 --stress-temp-c 150 --test-hours 1000 --service-hours 87660
    --use-volts 0.8 --stress-volts 1 --voltage-exponent 2
  : [factor, field_hours, test_hours]
  ? accelerate peck --use-temp-c 85 --stress-temp-c 150 --test-hours 1000 --service-hours 87660
    --use-humidity 50 --stress-humidity 85
  : [factor, field_hours, test_hours]
  ? accelerate coffin-manson --use-swing-c 60 --stress-swing-c 165 --use-cycles-per-day 3 --stress-cycles-per-day
    12 --test-cycles 1000 --swing-exponent 2
  : [factor, field_cycles, field_years]
  ? accelerate norris-landzberg --use-swing-c 60 --stress-swing-c 165 --use-cycles-per-day 3 --stress-cycles-per-day
    12 --test-cycles 1000 --use-peak-c 60 --stress-peak-c 100
  : [factor, field_cycles, field_years]
  accelerate temperature --use-temp-c 55 --test-hours 1000 --service-hours 87660: [factor, stress_temp_c]
  accelerate sample-size --reliability 0.99 --confidence 0.9: [confidence, failures_allowed, units]
  accelerate mechanisms data_samples/mechanisms.csv --use-temp-c 85 --stress-temp-c 150: [mechanisms,
    'mechanisms[]', 'mechanisms[].activation_energy_ev', 'mechanisms[].factor', 'mechanisms[].mechanism',
    'mechanisms[].test_share', 'mechanisms[].use_share', overall_factor, warning]
  accelerate test-time --reliability 0.95 --units 20 --failures 1 --service-hours 1e4: [confidence,
    failures_allowed, lives_tested, test_hours]
  accelerate mtbf-test --mtbf-hours 5e4 --failures 2 --units 10: [confidence, failures_allowed,
    test_hours, unit_hours, units]
  mtbf --failures 2 --exposure-hours 800: [bounds, confidence, ended_by, mtbf_hours, mtbf_lower,
    mtbf_lower_one_sided, mtbf_upper]
  warranty data_samples/warranty.csv --horizon 3 --warranty-length 24: [ages, aic, b10, b10_extrapolated,
    b10_lower, b10_upper, bounds, cautions, 'cautions[]', confidence, expected, failures, goodness,
    goodness_p_value, horizon, interval_level, last_period, log_likelihood, lower, mean_life,
    mean_life_extrapolated, mean_life_lower, mean_life_upper, model, period, periods, 'periods[]',
    'periods[].expected', 'periods[].lower', 'periods[].period', 'periods[].upper', phase, reason,
    scale, scale_lower, scale_upper, shape, shape_lower, shape_upper, share_returned_in_warranty,
    share_returned_in_warranty_extrapolated, share_returned_in_warranty_lower, share_returned_in_warranty_upper,
    status, survivors, units, upper, warranty_length, worse_ship_periods, 'worse_ship_periods[]',
    'worse_ship_periods[].expected', 'worse_ship_periods[].p_value', 'worse_ship_periods[].returns',
    'worse_ship_periods[].ship_period']
  fit data_samples/lifetimes.csv --horizon 8760: ['[]', '[].aic', '[].b10', '[].b10_extrapolated',
    '[].b10_lower', '[].b10_upper', '[].bounds', '[].confidence', '[].expected', '[].failures',
    '[].forecast_extrapolated', '[].goodness', '[].goodness_p_value', '[].group', '[].horizon',
    '[].log_likelihood', '[].lower', '[].mean_life', '[].mean_life_extrapolated', '[].mean_life_lower',
    '[].mean_life_upper', '[].model', '[].phase', '[].reason', '[].scale', '[].scale_lower', '[].scale_upper',
    '[].shape', '[].shape_lower', '[].shape_upper', '[].status', '[].survivors', '[].units', '[].upper']
  fit data_samples/lifetimes.csv --covariate supplier: ['[]', '[].change_with_age', '[].confounded_with',
    '[].factor', '[].failures', '[].group', '[].hazard_ratio', '[].is_finding', '[].level', '[].mode',
    '[].model', '[].p_value', '[].ratio_lower', '[].ratio_upper', '[].reason', '[].reference_level']
routes:
  GET /openapi.json: []
  GET /: [bin_months, compare, component, first_month, id, last_month, q, show]
  GET /overlay/{kind}.svg: []
  GET /shown/{table}.{ending}: []
  GET /component: [name]
  GET /unit: [id]
  GET /figure/{kind}.svg: [component]
  GET /modeler: [activation_energy_ev, age_hours, common_cause, field_mtbf_hours, field_temp_c,
    frequency_exponent, groups, humidity_exponent, id, k, mission_hours, mldt_hours, mtbf_hours,
    mttr_hours, n, reference_temp_c, scale_hours, second_scale_hours, second_shape, shape, spares,
    stress_cycles_per_day, stress_energy_ev, stress_humidity, stress_swing_c, stress_temp_c, stress_volts,
    swing_exponent, temp_c, test_cycles, test_hours, third_scale_hours, third_shape, use_cycles_per_day,
    use_humidity, use_swing_c, use_temp_c, use_volts, voltage_exponent]
  GET /api/views: []
  GET /api/views/fleet_summary: [component, format, limit, offset]
  GET /api/views/component_summary: [component, format, limit, offset]
  GET /api/views/unit_lifetimes: [component, format, limit, offset]
  GET /api/views/afr_by_age: [component, format, limit, offset]
  GET /api/views/afr_by_period: [component, format, limit, offset]
  GET /api/views/failures_by_month: [component, format, limit, offset]
  GET /api/views/ageing: [component, format, limit, offset]
  GET /api/views/weibull_fits: [component, format, limit, offset]
  GET /api/views/weibayes_fits: [component, format, limit, offset]
  GET /api/views/bathtub_fits: [component, format, limit, offset]
  GET /api/views/fit_checks: [component, format, limit, offset]
  GET /api/views/handbook_comparison: [component, format, limit, offset]
  GET /api/views/mtbf_updates: [component, format, limit, offset]
  GET /api/views/temperature_effects: [component, format, limit, offset]
  GET /api/views/alerts: [component, format, limit, offset]
  GET /api/views/forecasts: [component, format, limit, offset]
  GET /api/views/forecast_months: [component, format, limit, offset]
  GET /api/views/spares: [component, format, limit, offset]
  GET /api/views/replacement_policies: [component, format, limit, offset]
  GET /api/views/replacement_units: [component, format, limit, offset]
  GET /api/views/life_curves: [component, format, limit, offset]
  GET /api/views/exposure_cells: [component, format, limit, offset]
  GET /api/views/life_models: [component, format, limit, offset]
  GET /api/views/data_quality: [component, format, limit, offset]
  GET /api/views/cadences: [component, format, limit, offset]
  GET /api/views/event_uses: [component, format, limit, offset]
  GET /api/views/factor_effects: [component, format, limit, offset]
  GET /api/views/factor_checks: [component, format, limit, offset]
  GET /api/views/field_availability: [component, format, limit, offset]
  GET /api/views/downtime_curves: [component, format, limit, offset]
  GET /api/views/failure_modes: [component, format, limit, offset]
  GET /api/views/repair_trends: [component, format, limit, offset]
  GET /api/views/mean_cumulative_failures: [component, format, limit, offset]
  GET /api/views/bad_actors: [component, format, limit, offset]
  GET /api/views/unit_risks: [component, format, limit, offset]
  GET /api/views/watch_summary: [component, format, limit, offset]
  GET /api/views/watch_pulls: [component, format, limit, offset]
  GET /api/views/backtests: [component, format, limit, offset]
  GET /api/views/backtest_summary: [component, format, limit, offset]
  GET /api/views/backtest_alerts: [component, format, limit, offset]
  GET /api/views/watch_backtests: [component, format, limit, offset]
  GET /api/views/watch_record: [component, format, limit, offset]
  GET /api/views/estimate_history: [component, format, limit, offset]
  GET /api/views/runs: [component, format, limit, offset]
  GET /api/views/sources: [component, format, limit, offset]
  GET /metrics: []
  GET /docs: []
heeded_parameters:
  /shown/components.json: [q, show, first_month, last_month, rising]
  /shown/components.json?last_month=2023-02: [sort]
  /shown/afr_by_age.csv: [bin_months, compare]
  /overlay/survival.svg: [compare]
  /modeler: [fill, source]
gauges:
  fleetlife_run: []
  fleetlife_run_timestamp_seconds: []
  fleetlife_alert: [component, kind]
  fleetlife_units_in_service: [component]
  fleetlife_unit_days: [component]
  fleetlife_failures: [component]
  fleetlife_afr: [component]
  fleetlife_afr_lower: [component]
  fleetlife_afr_upper: [component]
  fleetlife_fleet_afr: []
  fleetlife_weibull_shape: [component]
  fleetlife_forecast_failures: [component, horizon_days]
  fleetlife_spares: [component]
  fleetlife_feed_late: [feed, site]
  fleetlife_feed_newest_timestamp_seconds: [feed, site]
  fleetlife_feed_checked_timestamp_seconds: []
report_files: [.stamp, afr_by_age.csv, afr_by_age.json, afr_by_period.csv, afr_by_period.json,
  ageing.csv, ageing.json, alerts.csv, alerts.json, backtest_alerts.csv, backtest_alerts.json,
  backtest_summary.csv, backtest_summary.json, backtests.csv, backtests.json, bad_actors.csv,
  bad_actors.json, bathtub_fits.csv, bathtub_fits.json, cadences.csv, cadences.json, component_summary.csv,
  component_summary.json, components/sim-infant-bbe7bf55.html, components/sim-wearout-c2f88a8c.html,
  data_quality.csv, data_quality.json, downtime_curves.csv, downtime_curves.json, estimate_history.csv,
  estimate_history.json, event_uses.csv, event_uses.json, exposure_cells.csv, exposure_cells.json,
  factor_checks.csv, factor_checks.json, factor_effects.csv, factor_effects.json, failure_modes.csv,
  failure_modes.json, failures_by_month.csv, failures_by_month.json, field_availability.csv, field_availability.json,
  figures/fleet-age.svg, figures/fleet-backtest.svg, figures/fleet-forecast.svg, figures/fleet-handbook.svg,
  figures/fleet-heat.svg, figures/fleet-quarters.svg, figures/fleet-ranking.svg, figures/sim-infant-bbe7bf55-age.svg,
  figures/sim-infant-bbe7bf55-bathtub.svg, figures/sim-infant-bbe7bf55-forecast.svg, figures/sim-infant-bbe7bf55-mtbf.svg,
  figures/sim-infant-bbe7bf55-probability.svg, figures/sim-infant-bbe7bf55-survival.svg, figures/sim-wearout-c2f88a8c-age.svg,
  figures/sim-wearout-c2f88a8c-bathtub.svg, figures/sim-wearout-c2f88a8c-forecast.svg, figures/sim-wearout-c2f88a8c-mtbf.svg,
  figures/sim-wearout-c2f88a8c-probability.svg, figures/sim-wearout-c2f88a8c-survival.svg, fit_checks.csv,
  fit_checks.json, fleet_summary.csv, fleet_summary.json, forecast_months.csv, forecast_months.json,
  forecasts.csv, forecasts.json, handbook_comparison.csv, handbook_comparison.json, index.html,
  life_curves.csv, life_curves.json, life_models.csv, life_models.json, mean_cumulative_failures.csv,
  mean_cumulative_failures.json, mtbf_updates.csv, mtbf_updates.json, repair_trends.csv, repair_trends.json,
  replacement_policies.csv, replacement_policies.json, replacement_units.csv, replacement_units.json,
  runs.csv, runs.json, sources.csv, sources.json, spares.csv, spares.json, temperature_effects.csv,
  temperature_effects.json, unit_lifetimes.csv, unit_lifetimes.json, unit_risks.csv, unit_risks.json,
  watch_backtests.csv, watch_backtests.json, watch_pulls.csv, watch_pulls.json, watch_record.csv,
  watch_record.json, watch_summary.csv, watch_summary.json, weibayes_fits.csv, weibayes_fits.json,
  weibull_fits.csv, weibull_fits.json]
views:
  afr_by_age:
    component: [string, TEXT]
    age_from_hours: [number, DOUBLE]
    age_to_hours: [number, DOUBLE]
    unit_days: [integer, BIGINT]
    failures: [integer, BIGINT]
    afr: [number, DOUBLE]
    afr_lower: [number, DOUBLE]
    afr_upper: [number, DOUBLE]
    age_basis: [string, TEXT]
  afr_by_period:
    component: [string, TEXT]
    period: [string, TEXT]
    unit_days: [integer, BIGINT]
    failures: [integer, BIGINT]
    afr: [number, DOUBLE]
    afr_lower: [number, DOUBLE]
    afr_upper: [number, DOUBLE]
  ageing:
    component: [string, TEXT]
    status: [string, TEXT]
    reason: [string, TEXT]
    verdict: [string, TEXT]
    weak_sign: [string, TEXT]
    probability_rising: [number, DOUBLE]
    probability_falling: [number, DOUBLE]
    life_model: [string, TEXT]
    b10_hours: [number, DOUBLE]
    b10_lower: [number, DOUBLE]
    b10_upper: [number, DOUBLE]
    b10_extrapolated: [boolean, BOOLEAN]
    goodness: [string, TEXT]
  alerts:
    component: [string, TEXT]
    kind: [string, TEXT]
    message: [string, TEXT]
    is_new: [boolean, BOOLEAN]
    excess_failures: [number, DOUBLE]
    norm_afr: [number, DOUBLE]
  backtest_alerts:
    component: [string, TEXT]
    cutoff: [string, DATE]
    horizon_days: [integer, BIGINT]
    kind: [string, TEXT]
    unit_days: [integer, BIGINT]
    expected_at_norm: [number, DOUBLE]
    expected: [number, DOUBLE]
    actual: [integer, BIGINT]
    came_true: [boolean, BOOLEAN]
  backtest_summary:
    horizon_days: [integer, BIGINT]
    method: [string, TEXT]
    cases: [integer]
    coverage: [number]
    interval_score: [number]
    log_score: [number]
  backtests:
    component: [string, TEXT]
    cutoff: [string, DATE]
    horizon_days: [integer, BIGINT]
    method: [string, TEXT]
    expected: [number, DOUBLE]
    lower: [integer, BIGINT]
    upper: [integer, BIGINT]
    actual: [integer, BIGINT]
    unit_days: [integer, BIGINT]
    covered: [boolean, BOOLEAN]
    interval_score: [number, DOUBLE]
    log_score: [number, DOUBLE]
  bad_actors:
    component: [string, TEXT]
    unit_id: [string, TEXT]
    in_service: [boolean, BOOLEAN]
    failures: [integer, BIGINT]
    expected_failures: [number, DOUBLE]
    multiplier: [number, DOUBLE]
    multiplier_lower: [number, DOUBLE]
    multiplier_upper: [number, DOUBLE]
    expected_afr: [number, DOUBLE]
  bathtub_fits:
    component: [string, TEXT]
    status: [string, TEXT]
    reason: [string, TEXT]
    phases: [string, TEXT]
    early_shape: [number, DOUBLE]
    early_shape_lower: [number, DOUBLE]
    early_shape_upper: [number, DOUBLE]
    early_scale_hours: [number, DOUBLE]
    constant_afr: [number, DOUBLE]
    wearout_shape: [number, DOUBLE]
    wearout_shape_lower: [number, DOUBLE]
    wearout_shape_upper: [number, DOUBLE]
    wearout_scale_hours: [number, DOUBLE]
    useful_life_from_hours: [number, DOUBLE]
    useful_life_from_lower: [number, DOUBLE]
    useful_life_from_upper: [number, DOUBLE]
    wearout_from_hours: [number, DOUBLE]
    wearout_from_lower: [number, DOUBLE]
    wearout_from_upper: [number, DOUBLE]
    log_likelihood: [number, DOUBLE]
    aic: [number, DOUBLE]
    goodness: [string, TEXT]
    goodness_p_value: [number, DOUBLE]
    age_basis: [string, TEXT]
  cadences:
    component: [string, TEXT]
    cadence: [string, TEXT]
    step_days: [number, DOUBLE]
    is_given: [boolean, BOOLEAN]
    units: [integer, BIGINT]
    unit_days: [integer, BIGINT]
    first_date: [string, DATE]
    last_date: [string, DATE]
  component_summary:
    component: [string, TEXT]
    units: [integer, BIGINT]
    unit_days: [integer, BIGINT]
    failures: [integer, BIGINT]
    afr: [number, DOUBLE]
    afr_lower: [number, DOUBLE]
    afr_upper: [number, DOUBLE]
    mtbf_hours: [number, DOUBLE]
    mtbf_lower: [number, DOUBLE]
    mtbf_upper: [number, DOUBLE]
    units_in_service: [integer, BIGINT]
    first_date: [string, DATE]
    last_date: [string, DATE]
    mean_temp_c: [number, DOUBLE]
    capacity_bytes: [integer, BIGINT]
    age_basis: [string, TEXT]
    youngest_hours: [number, DOUBLE]
    oldest_hours: [number, DOUBLE]
    unit_days_of_unknown_age: [integer, BIGINT]
    whole_component: [string, TEXT]
    level: [string, TEXT]
  data_quality:
    source: [string, TEXT]
    reason: [string, TEXT]
    row_count: [integer, BIGINT]
    example: [string, TEXT]
    effect: [string, TEXT]
    failures: [integer, BIGINT]
  downtime_curves:
    component: [string, TEXT]
    hours: [number, DOUBLE]
    still_down: [number, DOUBLE]
  estimate_history:
    run_id: [integer, INTEGER]
    created_at: [string, TEXT]
    as_of: [string, DATE]
    component: [string, TEXT]
    unit_days: [integer, BIGINT]
    failures: [integer, BIGINT]
    afr: [number, DOUBLE]
    afr_lower: [number, DOUBLE]
    afr_upper: [number, DOUBLE]
    status: [string, TEXT]
    shape: [number, DOUBLE]
    shape_lower: [number, DOUBLE]
    shape_upper: [number, DOUBLE]
    phase: [string, TEXT]
  event_uses:
    unit_id: [string, TEXT]
    component: [string, TEXT]
    started: [string, DATE]
    restored: [string, DATE]
    kind: [string, TEXT]
    mode: [string, TEXT]
    cost: [number, DOUBLE]
    hours: [number, DOUBLE]
    use: [string, TEXT]
  exposure_cells:
    component: [string, TEXT]
    month: [string, DATE]
    age_from_hours: [number, DOUBLE]
    unit_days: [integer, BIGINT]
    failures: [integer, BIGINT]
  factor_checks:
    component: [string, TEXT]
    factor: [string, TEXT]
    status: [string, TEXT]
    reason: [string, TEXT]
  factor_effects:
    component: [string, TEXT]
    factor: [string, TEXT]
    level: [string, TEXT]
    reference_level: [string, TEXT]
    unit_days: [integer, BIGINT]
    failures: [integer, BIGINT]
    hazard_ratio: [number, DOUBLE]
    ratio_lower: [number, DOUBLE]
    ratio_upper: [number, DOUBLE]
    excess_failures_per_year: [number, DOUBLE]
    is_finding: [boolean, BOOLEAN]
    confounded_with: [string, TEXT]
    change_with_age: [string, TEXT]
  failure_modes:
    component: [string, TEXT]
    mode: [string, TEXT]
    failures: [integer, BIGINT]
    further_faults: [integer, BIGINT]
    afr: [number, DOUBLE]
    afr_lower: [number, DOUBLE]
    afr_upper: [number, DOUBLE]
    downtime_hours: [number, DOUBLE]
    cost: [number, DOUBLE]
    faults_costed: [integer, BIGINT]
    failure_share: [number, DOUBLE]
    downtime_share: [number, DOUBLE]
    cost_share: [number, DOUBLE]
    status: [string, TEXT]
    reason: [string, TEXT]
    shape: [number, DOUBLE]
    shape_lower: [number, DOUBLE]
    shape_upper: [number, DOUBLE]
    scale_hours: [number, DOUBLE]
    scale_lower: [number, DOUBLE]
    scale_upper: [number, DOUBLE]
    phase: [string, TEXT]
  failures_by_month:
    component: [string, TEXT]
    month: [string, DATE]
    unit_days: [integer, BIGINT]
    failures: [integer, BIGINT]
    afr: [number, DOUBLE]
    afr_lower: [number, DOUBLE]
    afr_upper: [number, DOUBLE]
  field_availability:
    component: [string, TEXT]
    basis: [string, TEXT]
    status: [string, TEXT]
    reason: [string, TEXT]
    failures: [integer, BIGINT]
    outages_ended: [integer, BIGINT]
    outages_open: [integer, BIGINT]
    watched_hours: [number, DOUBLE]
    downtime_hours: [number, DOUBLE]
    availability: [number, DOUBLE]
    lower: [number, DOUBLE]
    upper: [number, DOUBLE]
    nines: [number, DOUBLE]
    downtime_hours_per_year: [number, DOUBLE]
    mean_uptime_hours: [number, DOUBLE]
    mean_downtime_hours: [number, DOUBLE]
    median_downtime_hours: [number, DOUBLE]
    p90_downtime_hours: [number, DOUBLE]
    longest_downtime_hours: [number, DOUBLE]
    outages_split: [integer, BIGINT]
    mean_delay_hours: [number, DOUBLE]
    mean_repair_hours: [number, DOUBLE]
    inherent_availability: [number, DOUBLE]
  fit_checks:
    component: [string, TEXT]
    model: [string, TEXT]
    age_from_hours: [number, DOUBLE]
    age_to_hours: [number, DOUBLE]
    observed: [number, DOUBLE]
    expected: [number, DOUBLE]
  fleet_summary:
    components: [integer, BIGINT]
    units: [integer, BIGINT]
    unit_days: [integer, BIGINT]
    failures: [integer, BIGINT]
    afr: [number, DOUBLE]
    afr_lower: [number, DOUBLE]
    afr_upper: [number, DOUBLE]
    mtbf_hours: [number, DOUBLE]
    mtbf_lower: [number, DOUBLE]
    mtbf_upper: [number, DOUBLE]
    units_in_service: [integer, BIGINT]
    first_date: [string, DATE]
    last_date: [string, DATE]
    as_of: [string, DATE]
    data_origin: [string, TEXT]
  forecast_months:
    component: [string, TEXT]
    first_date: [string, DATE]
    last_date: [string, DATE]
    expected: [number, DOUBLE]
    lower: [integer, BIGINT]
    upper: [integer, BIGINT]
  forecasts:
    component: [string, TEXT]
    horizon_days: [integer, BIGINT]
    expected: [number, DOUBLE]
    lower: [integer, BIGINT]
    upper: [integer, BIGINT]
    spares: [integer, BIGINT]
    units_in_service: [integer, BIGINT]
    standing: [string, TEXT]
    drift_sd: [number, DOUBLE]
  handbook_comparison:
    component: [string, TEXT]
    rating_basis: [string, TEXT]
    rating_source: [string, TEXT]
    rating_assumed: [boolean, BOOLEAN]
    handbook_mtbf_hours: [number, DOUBLE]
    handbook_afr: [number, DOUBLE]
    arrhenius_afr: [number, DOUBLE]
    field_afr: [number, DOUBLE]
    field_afr_lower: [number, DOUBLE]
    field_afr_upper: [number, DOUBLE]
    verdict: [string, TEXT]
    reference_temp_c: [number, DOUBLE]
    reference_temp_assumed: [boolean, BOOLEAN]
    activation_energy_ev: [number, DOUBLE]
    observed_failures: [integer, BIGINT]
    expected_failures: [number, DOUBLE]
    ratio: [number, DOUBLE]
    ratio_lower: [number, DOUBLE]
    ratio_upper: [number, DOUBLE]
    arrhenius_expected_failures: [number, DOUBLE]
    arrhenius_ratio: [number, DOUBLE]
    arrhenius_ratio_lower: [number, DOUBLE]
    arrhenius_ratio_upper: [number, DOUBLE]
  life_curves:
    component: [string, TEXT]
    curve: [string, TEXT]
    age_hours: [number, DOUBLE]
    value: [number, DOUBLE]
    lower: [number, DOUBLE]
    upper: [number, DOUBLE]
    bridged: [boolean, BOOLEAN]
  life_models:
    component: [string, TEXT]
    model: [string, TEXT]
    parameters: [string, TEXT]
    draws: [string, TEXT]
  mean_cumulative_failures:
    component: [string, TEXT]
    age_hours: [number, DOUBLE]
    mcf: [number, DOUBLE]
    lower: [number, DOUBLE]
    upper: [number, DOUBLE]
    cost: [number, DOUBLE]
    cost_lower: [number, DOUBLE]
    cost_upper: [number, DOUBLE]
  mtbf_updates:
    component: [string, TEXT]
    prior: [string, TEXT]
    as_of: [string, DATE]
    mtbf_hours: [number, DOUBLE]
    mtbf_lower: [number, DOUBLE]
    mtbf_upper: [number, DOUBLE]
    prior_mtbf_hours: [number, DOUBLE]
    prior_weight: [number, DOUBLE]
    prior_contradicted: [boolean, BOOLEAN]
    probability_meets_rating: [number, DOUBLE]
    rating_assumed: [boolean, BOOLEAN]
  repair_trends:
    component: [string, TEXT]
    status: [string, TEXT]
    reason: [string, TEXT]
    shape: [number, DOUBLE]
    shape_lower: [number, DOUBLE]
    shape_upper: [number, DOUBLE]
    scale_hours: [number, DOUBLE]
    scale_lower: [number, DOUBLE]
    scale_upper: [number, DOUBLE]
    trend: [string, TEXT]
    trend_p_value: [number, DOUBLE]
    cumulative_mtbf_hours: [number, DOUBLE]
    cumulative_mtbf_lower: [number, DOUBLE]
    cumulative_mtbf_upper: [number, DOUBLE]
    present_mtbf_hours: [number, DOUBLE]
    present_mtbf_lower: [number, DOUBLE]
    present_mtbf_upper: [number, DOUBLE]
    repair: [string, TEXT]
    repair_basis: [string, TEXT]
    renewal_log_ratio: [number, DOUBLE]
    life_shape: [number, DOUBLE]
    life_shape_lower: [number, DOUBLE]
    life_shape_upper: [number, DOUBLE]
    unit_variance: [number, DOUBLE]
    dispersion: [number, DOUBLE]
  replacement_policies:
    component: [string, TEXT]
    advice: [string, TEXT]
    replacement_age_hours: [number, DOUBLE]
    extrapolated: [boolean, BOOLEAN]
    saving: [number, DOUBLE]
    saving_per_unit_year: [number, DOUBLE]
    units_past_age: [integer, BIGINT]
  replacement_units:
    component: [string, TEXT]
    unit_id: [string, TEXT]
    age_hours: [number, DOUBLE]
    past_replacement_age: [boolean, BOOLEAN]
    in_wearout: [boolean, BOOLEAN]
  runs:
    run_id: [integer, INTEGER]
    created_at: [string, TEXT]
    as_of: [string, DATE]
    version: [string, TEXT]
    settings: [string, TEXT]
  sources:
    source: [string, TEXT]
    status: [string, TEXT]
    layout: [string, TEXT]
    simulated: [boolean, BOOLEAN]
    column_count: [integer, BIGINT]
    rows_read: [integer, BIGINT]
    rows_set_aside: [integer, BIGINT]
    unit_days: [integer, BIGINT]
    first_date: [string, DATE]
    last_date: [string, DATE]
    error: [string, TEXT]
    attributes: [string, TEXT]
  spares:
    component: [string, TEXT]
    units_in_service: [integer, BIGINT]
    lead_time_days: [integer, BIGINT]
    service_level: [number, DOUBLE]
    expected_demand: [number, DOUBLE]
    spares: [integer, BIGINT]
  temperature_effects:
    component: [string, TEXT]
    status: [string, TEXT]
    reason: [string, TEXT]
    activation_energy_ev: [number, DOUBLE]
    ea_lower: [number, DOUBLE]
    ea_upper: [number, DOUBLE]
    failures: [integer, BIGINT]
    mean_temp_c: [number, DOUBLE]
    temp_spread_c: [number, DOUBLE]
    factor_per_10_c: [number, DOUBLE]
    assumed_ev: [number, DOUBLE]
    ten_degree_rule_ev: [number, DOUBLE]
  unit_lifetimes:
    unit_id: [string, TEXT]
    component: [string, TEXT]
    first_date: [string, DATE]
    last_date: [string, DATE]
    failure_date: [string, DATE]
    unit_days: [integer, BIGINT]
    entry_hours: [number, DOUBLE]
    exit_hours: [number, DOUBLE]
    age_basis: [string, TEXT]
    life: [integer, BIGINT]
    last_seen_working: [string, DATE]
  unit_risks:
    component: [string, TEXT]
    unit_id: [string, TEXT]
    horizon_days: [integer, BIGINT]
    probability: [number, DOUBLE]
    expected_failures: [number, DOUBLE]
    basis: [string, TEXT]
    has_warning: [boolean, BOOLEAN]
    reasons: [string, TEXT]
  watch_backtests:
    cutoff: [string, DATE]
    horizon_days: [integer, BIGINT]
    method: [string, TEXT]
    units: [integer, BIGINT]
    failures: [integer, BIGINT]
    units_flagged: [number, DOUBLE]
    failures_caught: [number, DOUBLE]
    failures_predicted: [number, DOUBLE]
  watch_pulls:
    component: [string, TEXT]
    units_pulled: [integer, BIGINT]
    failures_caught: [number, DOUBLE]
    share_caught: [number, DOUBLE]
    good_units_pulled: [number, DOUBLE]
  watch_record:
    method: [string, TEXT]
    cutoffs: [integer]
    failures: [integer]
    share_flagged: [number]
    share_caught: [number]
    share_failing: [number]
    observed_to_predicted: [number]
  watch_summary:
    component: [string, TEXT]
    status: [string, TEXT]
    reason: [string, TEXT]
    units: [integer, BIGINT]
    units_warning: [integer, BIGINT]
    failures_read: [integer, BIGINT]
    failures_unwarned: [integer, BIGINT]
  weibayes_fits:
    component: [string, TEXT]
    status: [string, TEXT]
    reason: [string, TEXT]
    assumed_shape: [number, DOUBLE]
    b10_hours: [number, DOUBLE]
    b10_lower_one_sided: [number, DOUBLE]
    b10_extrapolated: [boolean, BOOLEAN]
    age_basis: [string, TEXT]
  weibull_fits:
    component: [string, TEXT]
    status: [string, TEXT]
    reason: [string, TEXT]
    shape: [number, DOUBLE]
    shape_lower: [number, DOUBLE]
    shape_upper: [number, DOUBLE]
    scale_hours: [number, DOUBLE]
    scale_lower: [number, DOUBLE]
    scale_upper: [number, DOUBLE]
    b10_hours: [number, DOUBLE]
    b10_lower: [number, DOUBLE]
    b10_upper: [number, DOUBLE]
    phase: [string, TEXT]
    mean_life_hours: [number, DOUBLE]
    b10_extrapolated: [boolean, BOOLEAN]
    scale_extrapolated: [boolean, BOOLEAN]
    mean_life_extrapolated: [boolean, BOOLEAN]
    log_likelihood: [number, DOUBLE]
    aic: [number, DOUBLE]
    goodness: [string, TEXT]
    goodness_p_value: [number, DOUBLE]
    age_basis: [string, TEXT]
