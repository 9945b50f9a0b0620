# A deployment for a work pool whose workers have beatpath installed and can see /srv/league.
#
#   prefect work-pool create beatpath --type process
#   prefect deploy --all
#   prefect worker start --pool beatpath
name: league
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: /srv/league
deployments:
  - name: weekly
    entrypoint: beatpath.flows.flow:rank_contests
    parameters:
      config: /srv/league/beatpath.toml
    schedules:
      - cron: "0 6 * * 1"
        timezone: Europe/Berlin
    concurrency_limit: 1
    work_pool:
      name: beatpath
