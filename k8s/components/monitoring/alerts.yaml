# The value of spec is also a plain Prometheus rule file. docs/operations.md says what to do about each alert.
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: feedgate
  labels:
    app.kubernetes.io/name: feedgate
spec:
  groups:
    - name: feedgate
      rules:
        - alert: FeedgateDown
          expr: absent(up{job="feedgate"} == 1)
          for: 2m
          labels: {severity: critical}
          annotations:
            summary: No pod answers Prometheus.

        - alert: FeedgatePodDown
          expr: up{job="feedgate"} == 0
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "{{ $labels.pod }} does not answer Prometheus."

        - alert: FeedgatePodRestarting
          expr: changes(process_start_time_seconds{job="feedgate"}[30m]) > 2
          labels: {severity: warning}
          annotations:
            summary: "{{ $labels.pod }} keeps restarting."

        - alert: FeedgateDatabaseLost
          expr: max by (namespace) (feedgate_database_up) == 0
          for: 1m
          labels: {severity: critical}
          annotations:
            summary: No pod has its database.

        - alert: FeedgatePodBehind
          # While no pod has the database, only FeedgateDatabaseLost fires.
          expr: |
            (feedgate_log_unconfirmed_seconds > 1 or feedgate_log_behind_entries > 5000)
            and on (namespace) max by (namespace) (feedgate_database_up) == 1
          for: 2m
          labels: {severity: warning}
          annotations:
            summary: "{{ $labels.pod }} does not keep up with the log."

        - alert: FeedgateLogReset
          expr: sum by (namespace) (increase(feedgate_log_resets_total[15m])) > 0
          labels: {severity: critical}
          annotations:
            summary: The log is not the one that the pods had followed; entries may be lost.

        - alert: FeedgateRequestsFailing
          expr: |
            sum by (namespace) (rate(feedgate_http_requests_seconds_count{route!="probe", status=~"5.."}[5m]))
            / sum by (namespace) (rate(feedgate_http_requests_seconds_count{route!="probe"}[5m])) > 0.01
          for: 5m
          labels: {severity: critical}
          annotations:
            summary: Over 1% of requests fail.

        - alert: FeedgatePublishingFailing
          # Reads far outnumber publishes, so FeedgateRequestsFailing would miss these failures.
          expr: |
            sum by (namespace) (rate(feedgate_http_requests_seconds_count{route="publish", status=~"5.."}[5m]))
            / sum by (namespace) (rate(feedgate_http_requests_seconds_count{route="publish"}[5m])) > 0.05
          for: 5m
          labels: {severity: critical}
          annotations:
            summary: Over 5% of publishes fail.

        - alert: FeedgatePublisherRefused
          expr: |
            sum by (namespace, status) (
              rate(feedgate_http_requests_seconds_count{route="publish", status=~"400|413|415|429"}[5m])) > 0
          for: 10m
          labels: {severity: warning}
          annotations:
            summary: "Publishes keep getting {{ $labels.status }}."

        - alert: FeedgateSlow
          expr: |
            histogram_quantile(0.99, sum by (namespace, route, le) (
              rate(feedgate_http_requests_seconds_bucket{route=~"feed|entry|publish"}[5m]))) > 1
          for: 10m
          labels: {severity: warning}
          annotations:
            summary: "Over 1% of {{ $labels.route }} requests take more than a second."

        - alert: FeedgateShedding
          expr: sum by (namespace, queue) (rate(feedgate_shed_total[2m])) > 0
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "Requests get 503 because the bound on {{ $labels.queue }} is reached."

        - alert: FeedgateKeystoneFailing
          expr: |
            sum by (namespace) (rate(feedgate_keystone_calls_seconds_count{status=~"error|403|429|5.."}[5m]))
            / sum by (namespace) (rate(feedgate_keystone_calls_seconds_count[5m])) > 0.1
            or
            sum by (namespace) (rate(feedgate_keystone_calls_seconds_count{call="login", status="401"}[2m])) > 0
            or
            sum by (namespace) (rate(feedgate_keystone_logins_withheld_total[2m])) > 0
          for: 5m
          labels: {severity: critical}
          annotations:
            summary: Tokens cannot be validated at Keystone.

        - alert: FeedgateIssuerFailing
          # The calls are counted, and not the checks' answers, because staleFor keeps those at 200 for a while.
          expr: |
            sum by (namespace, check) (rate(feedgate_issuer_calls_seconds_count{result="error"}[5m]))
            / sum by (namespace, check) (rate(feedgate_issuer_calls_seconds_count[5m])) > 0.1
          for: 5m
          labels: {severity: critical}
          annotations:
            summary: "The check {{ $labels.check }} cannot ask its issuer."

        - alert: FeedgateIssuerDeniesTokens
          # Keycloak calls every token inactive when the wrong client asks. A flood of junk tokens looks the same, so
          # this is only a warning. The second condition ignores a few ended tokens at a quiet check.
          expr: |
            sum by (namespace, check) (increase(feedgate_issuer_calls_seconds_count{result="inactive"}[10m]))
            / sum by (namespace, check) (increase(feedgate_issuer_calls_seconds_count{result!="error"}[10m])) > 0.95
            and
            sum by (namespace, check) (increase(feedgate_issuer_calls_seconds_count{result="inactive"}[10m])) > 10
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "The issuer of the check {{ $labels.check }} calls nearly every token inactive."

        - alert: FeedgateSourceBehind
          # The minimum ignores a pod that has lost the database, whose figure is old. Keep the threshold above pollEvery.
          expr: min by (namespace, source) (feedgate_source_last_success_seconds) > 60
          for: 1m
          labels: {severity: critical}
          annotations:
            summary: "The source {{ $labels.source }} is not being read to its end; revoked tokens may pass."

        - alert: FeedgateSourceSkipping
          expr: sum by (namespace, source) (increase(feedgate_source_unreadable_events_total[15m])) > 0
          labels: {severity: warning}
          annotations:
            summary: "The source {{ $labels.source }} has skipped events that it cannot read."

        - alert: FeedgateLogoutLost
          # Most issuers send a logout only once. increase() cannot see a loss from before a pod's first scrape, so a
          # young pod's count is taken as it is.
          expr: |
            sum by (namespace, source) (
              increase(feedgate_logouts_total{result="unavailable"}[15m]) > 0
              or
              feedgate_logouts_total{result="unavailable"} > 0
              and on (namespace, pod) time() - process_start_time_seconds{job="feedgate"} < 900)
          labels: {severity: critical}
          annotations:
            summary: "A logout for the source {{ $labels.source }} was not stored; its tokens may still pass."

        - alert: FeedgateLogoutsRefused
          # The window is long because logouts can be rare.
          expr: sum by (namespace, source) (increase(feedgate_logouts_total{result="refused"}[1h])) >= 3
          labels: {severity: warning}
          annotations:
            summary: "Logout tokens for the source {{ $labels.source }} keep being refused."

        - alert: FeedgateRevocationsDoNotFit
          expr: max by (namespace) (feedgate_revocations_gap_seconds) > 0
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: The pods have no room for all revocations, so older JWTs get 503.

        - alert: FeedgateChecksUnavailable
          # Each route has its own ratio, so that a busy proxy cannot hide an API whose introspection fails.
          expr: |
            sum by (namespace, check) (rate(feedgate_checks_total{outcome="unavailable"}[5m]))
            / sum by (namespace, check) (rate(feedgate_checks_total[5m])) > 0.01
            or
            sum by (namespace, check) (rate(feedgate_introspections_total{outcome="unavailable"}[5m]))
            / sum by (namespace, check) (rate(feedgate_introspections_total[5m])) > 0.01
          for: 5m
          labels: {severity: critical}
          annotations:
            summary: "The check {{ $labels.check }} cannot answer, so its API refuses requests."

        - alert: FeedgateShortOfMemory
          expr: sum by (namespace, pod) (rate(jvm_gc_pause_seconds_sum{job="feedgate"}[5m])) > 0.1
          for: 10m
          labels: {severity: warning}
          annotations:
            summary: "{{ $labels.pod }} spends over 10% of its time collecting garbage."

        - alert: FeedgateShortOfFiles
          expr: process_files_open_files{job="feedgate"} / process_files_max_files > 0.8
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "{{ $labels.pod }} has used over 80% of its file descriptors."
