# For Prefect work pools. Set the sources and the workspace, then:
#   prefect work-pool create fleetlife --type process
#   prefect deploy --all
#   prefect worker start --pool fleetlife
# The worker needs fleetlife installed. Give it any database URL in FLEETLIFE_DB, never here.
name: fleetlife

pull:
  - prefect.deployments.steps.set_working_directory:
      directory: .

deployments:
  - name: nightly
    entrypoint: pipelines.flows.run_flow
    concurrency_limit: 1
    schedules:
      - cron: "0 6 * * *"
        timezone: UTC
    parameters:
      sources: [/data/drive-logs]
      options: {workspace: /data/fleetlife, settle_seconds: 60}
      retries: 3
    work_pool:
      name: fleetlife
