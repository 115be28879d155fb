# Example Prometheus rules for gateways that are scraped as the job "hushgate". Fit the thresholds to your traffic.
# failures.md says what each failure means.
groups:
  - name: hushgate
    rules:
      - alert: HushgateDown
        expr: up{job="hushgate"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} does not answer. Hits in its journal wait until it starts again."

      - alert: HushgateRefusingMessages
        expr: rate(hushgate_messages_total{action="refused"}[2m]) > 0
        for: 3m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot check or journal messages. Look at its disk and its log."

      - alert: HushgateNoDictionaries
        expr: hushgate_revision < 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} has no dictionaries, and is not ready."

      - alert: HushgateRedisAway
        expr: hushgate_redis_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot reach Redis. Rooms are split, and review has stopped."

      - alert: HushgateJournalFilling
        # Half of the default HUSHGATE_MAX_JOURNAL_BYTES.
        expr: hushgate_journal_bytes > 512 * 1024 * 1024
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} will refuse messages with hits when its journal is full."

      - alert: HushgateHitsNotShipped
        expr: hushgate_journal_age_seconds > 60
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "Hits on {{ $labels.instance }} do not reach the queue. Redis may be away or full."

      - alert: HushgateRoomMessagesDropped
        expr: increase(hushgate_bus_dropped_total[5m]) > 0
        labels: { severity: warning }
        annotations:
          summary: "Members on other gateways have missed messages from {{ $labels.instance }}."

      - alert: HushgateRevisionBehind
        expr: hushgate_revision < on (job) group_left max by (job) (hushgate_revision)
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} runs older dictionaries than the others. "hushgate status" says why.'

      - alert: HushgateSlow
        expr: histogram_quantile(0.99, rate(hushgate_latency_seconds_bucket[5m])) > 0.05
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "One batch in a hundred takes over 50 ms on {{ $labels.instance }}. Add threads or gateways."

      - alert: HushgateEventLoopBusy
        expr: nodejs_eventloop_lag_p99_seconds{job="hushgate"} > 0.1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} is behind on its sockets. Add gateways."

      - alert: HushgateThreadReplaced
        expr: increase(hushgate_threads_replaced_total[15m]) > 0
        labels: { severity: warning }
        annotations:
          summary: "A matching thread of {{ $labels.instance }} died or hung. Its log has the cause."

      - alert: HushgateConnectionsNearLimit
        # Four fifths of the default HUSHGATE_MAX_CONNECTIONS.
        expr: hushgate_connections > 80000
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} will soon refuse connections."

      - alert: HushgateReviewBehind
        expr: max by (job) (hushgate_queue_age_seconds) > 3600
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "A case has waited for a moderator for over an hour."

      - alert: HushgateBackgroundFailing
        expr: hushgate_background_failing == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} cannot {{ $labels.task }}. Run hushgate status for the cause."
