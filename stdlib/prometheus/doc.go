// Package prometheus fetches series from a Prometheus server, or from one that
// speaks its HTTP API, such as Thanos, Mimir or VictoriaMetrics.
//
// [NewClient] takes the address, and the credentials from the environment.
// [Client.QueryRange] asks in pages, so a range may have any number of points.
// [Answer.JSON] gives the result in a form that the package trace reads, which
// turns counters and rates into work per slot.
//
// The official client, prometheus/client_golang, would add a dozen modules for
// one request, and neither pages nor keeps secrets out of its errors.
package prometheus
