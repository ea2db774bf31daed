package prometheus

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/internal/budget"
)

const (
	// patience is longer than the two minutes after which Prometheus gives up a query itself.
	patience = 5 * time.Minute
	// longestURL is what proxies pass. A longer request is sent as a form.
	longestURL   = 4000
	maxRedirects = 5
)

// Client asks one server. No error, warning or printed form of it holds a credential.
type Client struct {
	endpoint url.URL
	// header gives the credentials. It is a function so that no verb of fmt can print them.
	header func() http.Header
	scrub  func(text string) string
	// parameters are those that the address came with, such as Thanos' dedup.
	parameters func() url.Values
}

// NewClient returns a client for the server at address, such as "http://localhost:9090".
//
// The environment variable PROMETHEUS_TOKEN gives a bearer token. PROMETHEUS_USER and
// PROMETHEUS_PASSWORD give basic authentication, unless the address has its own.
// PROMETHEUS_TENANT gives the X-Scope-OrgID of Mimir and Cortex.
func NewClient(address string) (*Client, error) {
	u, err := url.Parse(strings.TrimSpace(address))
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" {
		// The address is not repeated, as it may hold a password.
		return nil, errors.New("the address of Prometheus must look like http://localhost:9090 or https://example.org/prometheus")
	}
	token := strings.TrimSpace(os.Getenv("PROMETHEUS_TOKEN"))
	user := cmp.Or(u.User.Username(), os.Getenv("PROMETHEUS_USER"))
	password, inAddress := u.User.Password()
	if !inAddress {
		password = os.Getenv("PROMETHEUS_PASSWORD")
	}
	basic := base64.StdEncoding.EncodeToString([]byte(user + ":" + password))
	header := http.Header{"Accept": {"application/json"}, "User-Agent": {"tscript"}}
	switch {
	case token != "" && u.User == nil:
		header.Set("Authorization", "Bearer "+token)
	case user != "":
		header.Set("Authorization", "Basic "+basic)
	case password != "":
		return nil, errors.New("there is a password for Prometheus but no user; set PROMETHEUS_USER")
	}
	if os.Getenv("PROMETHEUS_TENANT") != "" {
		header.Set("X-Scope-OrgID", os.Getenv("PROMETHEUS_TENANT"))
	}
	path := strings.TrimRight(u.Path, "/")
	for _, end := range []string{"/query_range", "/query", "/graph", "/api/v1"} {
		path = strings.TrimSuffix(path, end)
	}
	secrets := []string{token, password}
	if user != "" {
		secrets = append(secrets, basic)
	}
	return &Client{
		endpoint:   url.URL{Scheme: u.Scheme, Host: u.Host, Path: path},
		header:     header.Clone,
		scrub:      scrubber(secrets),
		parameters: u.Query,
	}, nil
}

// scrubber hides secrets, also as a server might escape them when it repeats a request.
func scrubber(secrets []string) func(string) string {
	var pairs []string
	for _, secret := range secrets {
		if secret != "" {
			pairs = append(pairs, secret, "***", url.QueryEscape(secret), "***")
		}
	}
	return strings.NewReplacer(pairs...).Replace
}

// String returns the address without its credentials and parameters.
func (c *Client) String() string { return c.endpoint.String() }

// warnOfPlainText tells of credentials that would cross a network unencrypted.
func (c *Client) warnOfPlainText(ctx context.Context) {
	address, _ := netip.ParseAddr(c.endpoint.Hostname())
	isLocal := address.IsLoopback() || c.endpoint.Hostname() == "localhost"
	if c.endpoint.Scheme == "http" && !isLocal && c.header().Get("Authorization") != "" {
		job.Warn(ctx, "the credentials for %s are sent unencrypted; use https", c)
	}
}

// reply is the envelope of every answer of the API.
type reply struct {
	Status, ErrorType, Error string
	Warnings                 []string
	// IsPartial is VictoriaMetrics' word that some of its stores did not answer.
	IsPartial bool
	Data      struct {
		ResultType string
		Result     []replySeries
	}
}

type replySeries struct {
	Metric     map[string]string
	Values     [][2]json.RawMessage
	Histograms json.RawMessage
}

// ServerError is an error that the server reported, such as a mistake in the query.
type ServerError struct {
	// Type is the API's errorType, such as "bad_data", and Message the server's own words.
	Type, Message string
}

func (e *ServerError) Error() string {
	return fmt.Sprintf("the server reports %s: %s", e.Type, e.Message)
}

// ask sends one range query.
func (c *Client) ask(ctx context.Context, form url.Values) (*reply, error) {
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	request, err := c.newRequest(limited, form)
	if err != nil {
		return nil, err
	}
	response, err := (&http.Client{CheckRedirect: c.checkRedirect}).Do(request)
	if err != nil {
		return nil, c.explain(ctx, err)
	}
	defer response.Body.Close() //nolint:errcheck // nothing was written
	body, err := c.readBody(ctx, response.Body)
	if err != nil {
		return nil, err
	}
	var r reply
	err = json.Unmarshal(body, &r)
	switch {
	case response.StatusCode == http.StatusUnauthorized, response.StatusCode == http.StatusForbidden:
		return nil, c.refusal(response, body)
	case r.Status == "error":
		return nil, &ServerError{Type: c.scrub(cmp.Or(r.ErrorType, "an error")), Message: c.scrub(r.Error)}
	case response.StatusCode == http.StatusNotFound:
		return nil, errors.New("the server has no /api/v1/query_range below this address; check its path")
	case response.StatusCode != http.StatusOK:
		return nil, fmt.Errorf("the server answers %s%s", statusOf(response), c.excerpt(body))
	case err != nil, r.Status != "success":
		return nil, fmt.Errorf("the answer is cut short, or is not that of Prometheus%s", c.excerpt(body))
	}
	return &r, nil
}

func (c *Client) newRequest(ctx context.Context, form url.Values) (*http.Request, error) {
	parameters := c.parameters()
	for name := range form {
		parameters.Set(name, form.Get(name))
	}
	target, header := c.endpoint.JoinPath("api/v1/query_range"), c.header()
	method, body := http.MethodGet, io.Reader(nil)
	target.RawQuery = parameters.Encode()
	if len(target.RawQuery) > longestURL {
		method, body = http.MethodPost, strings.NewReader(target.RawQuery)
		target.RawQuery = ""
		header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	request, err := http.NewRequestWithContext(ctx, method, target.String(), body)
	if err != nil {
		return nil, c.explain(ctx, err)
	}
	request.Header = header
	return request, nil
}

// checkRedirect keeps the request, with its credentials, at the server that the user named.
func (c *Client) checkRedirect(next *http.Request, via []*http.Request) error {
	if next.URL.Scheme != c.endpoint.Scheme || next.URL.Host != c.endpoint.Host {
		return fmt.Errorf("the server redirects to %s://%s; give that address if it is Prometheus", next.URL.Scheme, next.URL.Host)
	}
	if len(via) > maxRedirects {
		return errors.New("the server redirects without end")
	}
	return nil
}

// explain drops the request's URL from an error, as its parameters may be secret.
func (c *Client) explain(ctx context.Context, err error) error {
	failed, hasURL := errors.AsType[*url.Error](err)
	if hasURL {
		err = failed.Err
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, context.DeadlineExceeded):
		return errors.New("the server does not answer in time")
	}
	return errors.New(c.scrub(err.Error()))
}

func (c *Client) refusal(response *http.Response, body []byte) error {
	advice := "set PROMETHEUS_TOKEN, or PROMETHEUS_USER and PROMETHEUS_PASSWORD, in the environment"
	if c.header().Get("Authorization") != "" {
		advice = "it does not accept the token or password"
	}
	return fmt.Errorf("the server answers %s%s; %s", statusOf(response), c.excerpt(body), advice)
}

func statusOf(response *http.Response) string {
	return strings.TrimSpace(fmt.Sprint(response.StatusCode, " ", http.StatusText(response.StatusCode)))
}

// excerpt quotes the start of a body. It is scrubbed before it is cut, or half a secret would pass.
func (c *Client) excerpt(body []byte) string {
	text := strings.TrimSpace(c.scrub(string(body)))
	if text == "" {
		return ""
	}
	return fmt.Sprintf(": %.200q", text)
}

// readBody holds an answer to the job's memory limit.
func (c *Client) readBody(ctx context.Context, r io.Reader) ([]byte, error) {
	const chunk, decodedSize = 1 << 20, 6 // a byte of JSON takes so many once it is decoded
	var body bytes.Buffer
	var memory budget.Budget
	for {
		_, err := io.CopyN(&body, r, chunk)
		if errors.Is(err, io.EOF) {
			return body.Bytes(), nil
		}
		if err != nil {
			return nil, fmt.Errorf("the answer is cut short: %w", c.explain(ctx, err))
		}
		if err := memory.Spend(ctx, decodedSize*chunk); err != nil {
			return nil, err
		}
	}
}
