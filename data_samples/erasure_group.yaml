# An invented pool of 500 erasure-coded groups, each of which needs 6 of its 8 disks.
name: Erasure-coded group
mission_hours: 43800
groups: 500
components:
  disk: {afr: 0.02, mttr_hours: 24}
system:
  k_of_n: {k: 6, n: 8, of: disk}
