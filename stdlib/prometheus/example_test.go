package prometheus_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"time"

	"github.com/tscript/tscript/stdlib/prometheus"
	"github.com/tscript/tscript/stdlib/trace"
)

// standIn plays a server that gives one answer to every query.
func standIn(status int, answer string) (*prometheus.Client, func()) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { http.Error(w, answer, status) }))
	client, err := prometheus.NewClient(server.URL)
	if err != nil {
		log.Fatal(err)
	}
	return client, server.Close
}

const twoPoints = `{"status":"success","data":{"resultType":"matrix","result":[
	{"metric":{"device":"eth0"},"values":[[1710410400,"8000"],[1710410700,"16000"]]}]}}`

var fiveMinutes = prometheus.Range{From: time.Unix(1710410400, 0), To: time.Unix(1710410700, 0), Step: 5 * time.Minute}

func ExampleClient_QueryRange() {
	client, stop := standIn(http.StatusOK, twoPoints)
	defer stop()

	answer, err := client.QueryRange(context.Background(), "rate(node_network_receive_bytes_total[5m]) * 8", fiveMinutes)
	if err != nil {
		fmt.Println(err)
	}
	for _, s := range answer.Series {
		fmt.Println(s.Labels["device"], s.Samples)
	}
	// Output: eth0 [{1710410400000 8000} {1710410700000 16000}]
}

// The package trace sees from the query that the values are bits a second.
func ExampleAnswer_JSON() {
	client, stop := standIn(http.StatusOK, twoPoints)
	defer stop()

	ctx := context.Background()
	answer, err := client.QueryRange(ctx, "rate(node_network_receive_bytes_total[5m]) * 8", fiveMinutes)
	if err != nil {
		fmt.Println(err)
		return
	}
	s, err := trace.Series(ctx, "-", trace.Options{Stdin: bytes.NewReader(answer.JSON()), Dt: answer.Slot()})
	fmt.Println(s.Values, s.Unit, s.Dt, err)
	// Output: [300000 600000] bytes 300 <nil>
}

func ExampleServerError() {
	client, stop := standIn(http.StatusBadRequest, `{"status":"error","errorType":"bad_data","error":"unclosed left parenthesis"}`)
	defer stop()

	_, err := client.QueryRange(context.Background(), "rate(", fiveMinutes)
	refusal, _ := errors.AsType[*prometheus.ServerError](err)
	fmt.Println(refusal.Type+":", refusal.Message)
	// Output: bad_data: unclosed left parenthesis
}
