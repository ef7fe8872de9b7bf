# Deployments for a Prefect server with a process work pool; docs/operation.md has the commands.
# Set the three paths below. They must be absolute, because a worker runs each flow in a folder of its own.
name: eedi-fleet

definitions:
  inbox: &inbox /srv/eedi-fleet/inbox
  workspace: &workspace /srv/eedi-fleet/workspace
  # A study file, the name of a bundled study, or null for the defaults.
  config: &config null

# The flows come from the package that is installed beside the worker, so there is no code to fetch.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: /

deployments:
  - name: daily
    description: Study each register in the inbox that has not been studied yet.
    entrypoint: eedi_fleet.flows.inbox.inbox_flow
    # `together: true` joins all the folder's files in one run.
    parameters: { folder: *inbox, workspace: *workspace, config: *config, together: false }
    schedules:
      - cron: "0 6 * * *"
        timezone: UTC
    concurrency_limit: 1
    work_pool: &pool
      name: eedi-fleet
      job_variables:
        env: { PREFECT_SERVER_ANALYTICS_ENABLED: "false", DO_NOT_TRACK: "1" }

  - name: on-request
    description: Study the register files given as the parameter `files`.
    entrypoint: eedi_fleet.flows.study.study_flow
    parameters: { workspace: *workspace, config: *config }
    work_pool: *pool
