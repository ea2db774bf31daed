package trace

import (
	"cmp"
	"context"
	"regexp"
	"strings"
)

type keyedAdvice struct{}

// WithOptionKeys returns a context under which errors, warnings and a result's Reading call
// each option by its key, as a Doubt does: time_column: 0 in place of Options.TimeColumn = Index(0).
// It serves programs whose users set options by those keys, as scripts do.
func WithOptionKeys(ctx context.Context) context.Context {
	return context.WithValue(ctx, keyedAdvice{}, true)
}

// The readers word their advice with the options' keys, and these patterns find them. A key
// that is also an ordinary word counts only with a value, or beside one of the verbs of advice.
const (
	quoted      = `"(?:[^"\\]|\\.)*"`
	coinedKey   = `(?:dt|time_column|duration_column|end_column|time_unit|date_order|counter_bits)`
	anyKey      = `\b(?:` + coinedKey + `|column|values|unit|start|missing|repeated|speed|zone|sheet|skip|delimiter|decimal|where|key)\b`
	keyList     = anyKey + `(?:(?:, | and | or )` + anyKey + `)*`
	keyAndValue = `(` + anyKey + `|duplicates): (` + quoted + `|\d+(?:\.\d+)?|\{(?:` + quoted + `|[^"}])*\})`
	verbThenKey = `\b(?:give|check|change|set|leave out|option|passes|key of|or) ` + keyList + `|with where`
	keyThenVerb = `(?:^|[;,] (?:and |but )?)` + keyList + `(?: is| are both| says| picks| confirms| treat| appl| do(?:es)? not|, as in)`
)

var (
	advicePattern = regexp.MustCompile(quoted + `|` + keyAndValue + `|` + keyThenVerb + `|\b` + coinedKey + `\b`)
	verbPattern   = regexp.MustCompile(quoted + `|check column (?:\d|` + quoted + `)|` + verbThenKey)
	keyPattern    = regexp.MustCompile(anyKey)
	filterPattern = regexp.MustCompile(`(\d+|` + quoted + `): (` + quoted + `)`)
)

// advised words a message for whoever called the reader.
func (o Options) advised(ctx context.Context, message string) string {
	if ctx.Value(keyedAdvice{}) != nil {
		return message
	}
	message = advicePattern.ReplaceAllStringFunc(message, func(mention string) string {
		parts := advicePattern.FindStringSubmatch(mention)
		if parts != nil && parts[1] != "" {
			return o.assignment(parts[1], parts[2])
		}
		return o.withFields(mention)
	})
	return verbPattern.ReplaceAllStringFunc(message, o.withFields)
}

// advisedError is err with its message worded for whoever called the reader.
func (o Options) advisedError(ctx context.Context, err error) error {
	message := o.advised(ctx, err.Error())
	if message == err.Error() {
		return err
	}
	return rewordedError{message, err}
}

// withFields replaces the keys in a mention, unless it quotes the file or names one of its columns.
func (o Options) withFields(mention string) string {
	if strings.ContainsAny(mention, `"0123456789`) {
		return mention
	}
	if strings.HasPrefix(mention, "key of") {
		return "key of " + o.field("where")
	}
	return keyPattern.ReplaceAllStringFunc(mention, o.field)
}

// field returns Options.TimeColumn for time_column.
func (o Options) field(key string) string {
	name := cmp.Or(o.typeName, "Options") + "."
	if key == "end_column" || key == "key" {
		name = "CallOptions."
	}
	for word := range strings.SplitSeq(key, "_") {
		name += strings.ToUpper(word[:1]) + word[1:]
	}
	return name
}

// assignment returns the Go that gives an option this value.
func (o Options) assignment(key, value string) string {
	switch {
	case key == "duplicates":
		return "CallOptions.KeepDuplicates"
	case key == "speed" && value == `"1 Gbit/s"`:
		value = "1e9 / 8"
	case key == "where":
		value = "[]Filter" + filterPattern.ReplaceAllStringFunc(value, func(filter string) string {
			parts := filterPattern.FindStringSubmatch(filter)
			return "{" + columnInGo(parts[1]) + ", " + parts[2] + "}"
		})
	case strings.HasSuffix(key, "column"):
		value = columnInGo(value)
	}
	return o.field(key) + " = " + value
}

func columnInGo(column string) string {
	if strings.HasPrefix(column, `"`) {
		return "Named(" + column + ")"
	}
	return "Index(" + column + ")"
}
