# Run by promtool, beside the rules of k8s/components/monitoring/alerts.yaml.
rule_files: [rules.json]
tests:
  - name: down only when the last pod has gone
    interval: 1m
    input_series:
      - {series: 'up{job="feedgate", pod="a"}', values: 1 0x20}
      - {series: 'up{job="feedgate", pod="b"}', values: 1x9 0x10}
    alert_rule_test:
      - {eval_time: 9m, alertname: FeedgateDown}
      - eval_time: 9m
        alertname: FeedgatePodDown
        exp_alerts:
          - exp_labels: {severity: warning, job: feedgate, pod: a}
            exp_annotations: {summary: a does not answer Prometheus.}
      - eval_time: 13m
        alertname: FeedgateDown
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: No pod answers Prometheus.}

  - name: one pod without its database is behind, and all of them are one outage
    interval: 1m
    input_series:
      - {series: 'feedgate_database_up{namespace="n", pod="a"}', values: 0x20}
      - {series: 'feedgate_database_up{namespace="n", pod="b"}', values: 1x9 0x10}
      - {series: 'feedgate_log_unconfirmed_seconds{namespace="n", pod="a"}', values: 60+60x20}
      - {series: 'feedgate_log_unconfirmed_seconds{namespace="n", pod="b"}', values: 0.1x9 60+60x10}
    alert_rule_test:
      - {eval_time: 5m, alertname: FeedgateDatabaseLost}
      - eval_time: 5m
        alertname: FeedgatePodBehind
        exp_alerts:
          - exp_labels: {severity: warning, namespace: "n", pod: a}
            exp_annotations: {summary: a does not keep up with the log.}
      - {eval_time: 15m, alertname: FeedgatePodBehind}
      - eval_time: 15m
        alertname: FeedgateDatabaseLost
        exp_alerts:
          - exp_labels: {severity: critical, namespace: "n"}
            exp_annotations: {summary: No pod has its database.}

  - name: a single reset fires at once, and passes
    interval: 1m
    input_series:
      - {series: 'feedgate_log_resets_total{namespace="n", pod="a"}', values: 0x4 1x30}
    alert_rule_test:
      - {eval_time: 4m, alertname: FeedgateLogReset}
      - eval_time: 5m
        alertname: FeedgateLogReset
        exp_alerts:
          - exp_labels: {severity: critical, namespace: "n"}
            exp_annotations: {summary: The log is not the one that the pods had followed; entries may be lost.}
      - {eval_time: 25m, alertname: FeedgateLogReset}

  - name: good reads do not hide failing publishes, and 429s are no failures
    interval: 1m
    input_series:
      - {series: 'feedgate_http_requests_seconds_count{namespace="n", route="feed", status="200"}', values: 0+60000x30}
      - {series: 'feedgate_http_requests_seconds_count{namespace="n", route="feed", status="429"}', values: 0+9000x30}
      - {series: 'feedgate_http_requests_seconds_count{namespace="n", route="feed", status="503"}', values: 0x15 0+3000x14}
      - {series: 'feedgate_http_requests_seconds_count{namespace="n", route="publish", status="503"}', values: 0+60x30}
    alert_rule_test:
      - {eval_time: 15m, alertname: FeedgateRequestsFailing}
      - eval_time: 15m
        alertname: FeedgatePublishingFailing
        exp_alerts:
          - exp_labels: {severity: critical, namespace: "n"}
            exp_annotations: {summary: Over 5% of publishes fail.}
      - eval_time: 28m
        alertname: FeedgateRequestsFailing
        exp_alerts:
          - exp_labels: {severity: critical, namespace: "n"}
            exp_annotations: {summary: Over 1% of requests fail.}

  - name: long polls are not slow requests
    interval: 1m
    input_series:
      - {series: 'feedgate_http_requests_seconds_bucket{namespace="n", route="poll", le="1.0"}', values: 0x20}
      - {series: 'feedgate_http_requests_seconds_bucket{namespace="n", route="poll", le="60.0"}', values: 0+100x20}
      - {series: 'feedgate_http_requests_seconds_bucket{namespace="n", route="poll", le="+Inf"}', values: 0+100x20}
      - {series: 'feedgate_http_requests_seconds_bucket{namespace="n", route="feed", le="1.0"}', values: 0+95x20}
      - {series: 'feedgate_http_requests_seconds_bucket{namespace="n", route="feed", le="60.0"}', values: 0+100x20}
      - {series: 'feedgate_http_requests_seconds_bucket{namespace="n", route="feed", le="+Inf"}', values: 0+100x20}
    alert_rule_test:
      - eval_time: 15m
        alertname: FeedgateSlow
        exp_alerts:
          - exp_labels: {severity: warning, namespace: "n", route: feed}
            exp_annotations: {summary: Over 1% of feed requests take more than a second.}

  - name: lasting shedding fires and one burst does not
    interval: 15s
    input_series:
      - {series: 'feedgate_shed_total{namespace="n", queue="reads"}', values: 0x8 500x60}
      - {series: 'feedgate_shed_total{namespace="n", queue="waiting"}', values: 0+5x60}
    alert_rule_test:
      - eval_time: 8m
        alertname: FeedgateShedding
        exp_alerts:
          - exp_labels: {severity: warning, namespace: "n", queue: waiting}
            exp_annotations: {summary: Requests get 503 because the bound on waiting is reached.}

  - name: bad tokens are no failure of Keystone, but silence and a refused service user are
    interval: 15s
    input_series:
      - {series: 'feedgate_keystone_calls_seconds_count{namespace="good", call="validate", status="404"}', values: 0+50x60}
      - {series: 'feedgate_keystone_calls_seconds_count{namespace="silent", call="validate", status="error"}', values: 0+5x60}
      - {series: 'feedgate_keystone_calls_seconds_count{namespace="refused", call="login", status="401"}', values: 0+5x60}
      - {series: 'feedgate_keystone_calls_seconds_count{namespace="trusts", call="validate", status="403_token"}', values: 0+50x60}
      - {series: 'feedgate_keystone_logins_withheld_total{namespace="backing-off"}', values: 0+5x60}
    alert_rule_test:
      - eval_time: 10m
        alertname: FeedgateKeystoneFailing
        exp_alerts:
          - exp_labels: {severity: critical, namespace: silent}
            exp_annotations: {summary: Tokens cannot be validated at Keystone.}
          - exp_labels: {severity: critical, namespace: backing-off}
            exp_annotations: {summary: Tokens cannot be validated at Keystone.}
          - exp_labels: {severity: critical, namespace: refused}
            exp_annotations: {summary: Tokens cannot be validated at Keystone.}

  - name: a source is behind only if no pod has seen it read, and one skipped event is enough to warn
    interval: 1m
    input_series:
      - {series: 'feedgate_source_last_success_seconds{namespace="n", pod="a", source="s"}', values: 60+60x30}
      - {series: 'feedgate_source_last_success_seconds{namespace="n", pod="b", source="s"}', values: 1x9 61+60x20}
      - {series: 'feedgate_source_unreadable_events_total{namespace="n", pod="b", source="s"}', values: 0x9 1x20}
    alert_rule_test:
      - {eval_time: 9m, alertname: FeedgateSourceBehind}
      - {eval_time: 9m, alertname: FeedgateSourceSkipping}
      - eval_time: 11m
        alertname: FeedgateSourceBehind
        exp_alerts:
          - exp_labels: {severity: critical, namespace: "n", source: s}
            exp_annotations: {summary: The source s is not being read to its end; revoked tokens may pass.}
      - eval_time: 11m
        alertname: FeedgateSourceSkipping
        exp_alerts:
          - exp_labels: {severity: warning, namespace: "n", source: s}
            exp_annotations: {summary: The source s has skipped events that it cannot read.}
      - {eval_time: 28m, alertname: FeedgateSourceSkipping}

  - name: an issuer that cannot be asked fires even while staleFor hides it, and a short failure does not
    interval: 1m
    input_series:
      - {series: 'feedgate_issuer_calls_seconds_count{namespace="n", check="stale", result="active"}', values: 0+50x4 200x15}
      - {series: 'feedgate_issuer_calls_seconds_count{namespace="n", check="stale", result="error"}', values: 0x4 50+50x15}
      - {series: 'feedgate_checks_total{namespace="n", check="stale", outcome="allowed"}', values: 0+900x20}
      - {series: 'feedgate_checks_total{namespace="n", check="stale", outcome="unavailable"}', values: 0x20}
      - {series: 'feedgate_issuer_calls_seconds_count{namespace="n", check="brief", result="active"}', values: 0+50x20}
      - {series: 'feedgate_issuer_calls_seconds_count{namespace="n", check="brief", result="error"}', values: 0x8 40x11}
    alert_rule_test:
      - {eval_time: 9m, alertname: FeedgateIssuerFailing}
      - eval_time: 12m
        alertname: FeedgateIssuerFailing
        exp_alerts:
          - exp_labels: {severity: critical, namespace: "n", check: stale}
            exp_annotations: {summary: "The check stale cannot ask its issuer."}
      - {eval_time: 12m, alertname: FeedgateChecksUnavailable}

  - name: asking as the wrong client fires, but not many ended tokens among active ones or a few alone
    interval: 1m
    input_series:
      - {series: 'feedgate_issuer_calls_seconds_count{namespace="n", check="wrong", result="active"}', values: 0x20}
      - {series: 'feedgate_issuer_calls_seconds_count{namespace="n", check="wrong", result="inactive"}', values: 0+50x20}
      - {series: 'feedgate_issuer_calls_seconds_count{namespace="n", check="mixed", result="active"}', values: 0+50x20}
      - {series: 'feedgate_issuer_calls_seconds_count{namespace="n", check="mixed", result="inactive"}', values: 0+50x20}
      - {series: 'feedgate_issuer_calls_seconds_count{namespace="n", check="quiet", result="active"}', values: 0x20}
      - {series: 'feedgate_issuer_calls_seconds_count{namespace="n", check="quiet", result="inactive"}', values: 0x8 3x11}
    alert_rule_test:
      - eval_time: 16m
        alertname: FeedgateIssuerDeniesTokens
        exp_alerts:
          - exp_labels: {severity: warning, namespace: "n", check: wrong}
            exp_annotations: {summary: "The issuer of the check wrong calls nearly every token inactive."}
      - {eval_time: 16m, alertname: FeedgateIssuerFailing}

  - name: a single lost logout fires at once, also from before a pod's first scrape, and passes
    interval: 1m
    input_series:
      - {series: 'process_start_time_seconds{job="feedgate", namespace="n", pod="a"}', values: -3600x30}
      - {series: 'process_start_time_seconds{job="feedgate", namespace="n", pod="b"}', values: _x6 330x24}
      - {series: 'feedgate_logouts_total{namespace="n", pod="a", source="old", result="stored"}', values: 0+100x30}
      - {series: 'feedgate_logouts_total{namespace="n", pod="a", source="old", result="unavailable"}', values: 0x4 1x25}
      - {series: 'feedgate_logouts_total{namespace="n", pod="b", source="young", result="unavailable"}', values: _x6 1x24}
    alert_rule_test:
      - {eval_time: 4m, alertname: FeedgateLogoutLost}
      - eval_time: 5m
        alertname: FeedgateLogoutLost
        exp_alerts:
          - exp_labels: {severity: critical, namespace: "n", source: old}
            exp_annotations: {summary: "A logout for the source old was not stored; its tokens may still pass."}
      - eval_time: 6m
        alertname: FeedgateLogoutLost
        exp_alerts:
          - exp_labels: {severity: critical, namespace: "n", source: old}
            exp_annotations: {summary: "A logout for the source old was not stored; its tokens may still pass."}
          - exp_labels: {severity: critical, namespace: "n", source: young}
            exp_annotations: {summary: "A logout for the source young was not stored; its tokens may still pass."}
      - {eval_time: 25m, alertname: FeedgateLogoutLost}

  - name: rare logouts that keep being refused fire, and one refusal does not
    interval: 1m
    input_series:
      - {series: 'feedgate_logouts_total{namespace="n", pod="a", source="wrong", result="refused"}', values: 0x9 1x14 2x14 3x19}
      - {series: 'feedgate_logouts_total{namespace="n", pod="a", source="once", result="refused"}', values: 0x9 1x49}
    alert_rule_test:
      - {eval_time: 35m, alertname: FeedgateLogoutsRefused}
      - eval_time: 45m
        alertname: FeedgateLogoutsRefused
        exp_alerts:
          - exp_labels: {severity: warning, namespace: "n", source: wrong}
            exp_annotations: {summary: "Logout tokens for the source wrong keep being refused."}

  - name: a check is unavailable to proxies or to introspection, and refusals are answers
    interval: 1m
    input_series:
      - {series: 'feedgate_checks_total{namespace="n", check="proxied", outcome="unavailable"}', values: 0+60x20}
      - {series: 'feedgate_checks_total{namespace="n", check="asked", outcome="allowed"}', values: 0+60000x20}
      - {series: 'feedgate_introspections_total{namespace="n", check="asked", outcome="unavailable"}', values: 0+60x20}
      - {series: 'feedgate_introspections_total{namespace="n", check="good", outcome="refused"}', values: 0+60x20}
      - {series: 'feedgate_introspections_total{namespace="n", check="good", outcome="unavailable"}', values: 0x20}
    alert_rule_test:
      - eval_time: 10m
        alertname: FeedgateChecksUnavailable
        exp_alerts:
          - exp_labels: {severity: critical, namespace: "n", check: proxied}
            exp_annotations: {summary: "The check proxied cannot answer, so its API refuses requests."}
          - exp_labels: {severity: critical, namespace: "n", check: asked}
            exp_annotations: {summary: "The check asked cannot answer, so its API refuses requests."}
