# An invented storage node, over five years.
name: Storage node
mission_hours: 43800
mttr_hours: 4
mldt_hours: 24
components:
  boot_disk: {weibull: {shape: 1.8, scale_hours: 1000000}}
  psu: {mttf_hours: 500000, reference_temp_c: 40, temp_c: 55, activation_energy_ev: 0.7}
  fan:
    bathtub:
      early: {shape: 0.5, scale_hours: 50000000}
      constant_mttf_hours: 900000
      wearout: {shape: 4, scale_hours: 90000}
    age_hours: 8760
    mttr_hours: 0.5
  controller: {parts_count: {file: bill_of_materials.csv, environment: GB}}
system:
  series:
    - parallel: [boot_disk, boot_disk]
    - k_of_n: {k: 3, n: 4, of: psu}
    - k_of_n: {k: 5, n: 6, of: fan}
    - standby: {of: [controller, controller], switch_success: 0.99}
