# An invented pump station, over a year.
name: Pump station
mission_hours: 8760
mttr_hours: 8
mldt_hours: 72
components:
  feed_a: {mttf_hours: 60000}
  feed_b: {mttf_hours: 60000}
  tie: {mttf_hours: 200000, shared: true}
  bus_a: {lognormal: {median_hours: 90000, sigma: 0.9}, age_hours: 20000, shared: true}
  bus_b: {lognormal: {median_hours: 90000, sigma: 0.9}, age_hours: 20000, shared: true}
  controller: {mttf_hours: 100000}
  pump: {mttf_hours: 20000}
system:
  series:
    - parallel:
        - series: [feed_a, parallel: [bus_a, series: [tie, bus_b]]]
        - series: [feed_b, parallel: [bus_b, series: [tie, bus_a]]]
    - parallel: {of: controller, n: 2, common_cause: 0.05}
    - standby: {k: 2, n: 3, of: pump}
