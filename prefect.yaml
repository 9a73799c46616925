# For Prefect work pools. Set the sources and the workspace, then:
#   prefect work-pool create fleetlife --type process
#   prefect deploy --all
#   prefect worker start --pool fleetlife --limit 1
# The limit keeps runs apart. A concurrency_limit here would stay taken after a reboot in mid-run.
# The worker needs fleetlife installed. Give it any database URL in FLEETLIFE_DB, never here.
name: fleetlife

pull:
  - prefect.deployments.steps.set_working_directory:
      directory: .

deployments:
  - name: nightly
    entrypoint: pipelines.flows.run_flow
    concurrency_limit: null
    schedules:
      - cron: "0 6 * * *"
        timezone: UTC
    parameters:
      sources: [/data/drive-logs]
      options: {workspace: /data/fleetlife, settle_seconds: 60}
      retries: 3
    work_pool:
      name: fleetlife
