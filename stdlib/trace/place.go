package trace

import (
	"regexp"
	"strconv"
)

// lineMention finds where a message names a line, and the quoted text within which it does not.
var lineMention = regexp.MustCompile(quoted + `|\bline (\d+)`)

// placed rewords a message for a format that names its rows otherwise than by their lines.
func (r *reading) placed(message string) string {
	if r.facts.Place == nil {
		return message
	}
	return lineMention.ReplaceAllStringFunc(message, func(mention string) string {
		line, err := strconv.Atoi(lineMention.FindStringSubmatch(mention)[1])
		if err != nil {
			return mention
		}
		return r.facts.Place(line)
	})
}

// rewordedError is an error under another message.
type rewordedError struct {
	message string
	cause   error
}

func (e rewordedError) Error() string { return e.message }
func (e rewordedError) Unwrap() error { return e.cause }

func (r *reading) placeError(err error) error {
	if r.facts.Place == nil {
		return err
	}
	return rewordedError{r.placed(err.Error()), err}
}
