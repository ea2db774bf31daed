package trace

import (
	"regexp"
	"strconv"
)

// lineMention finds where a message names a line, and the quoted text within which it does not.
var lineMention = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\bline (\d+)`)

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

// placedError is an error whose message has been reworded by [reading.placed].
type placedError struct {
	message string
	cause   error
}

func (e placedError) Error() string { return e.message }
func (e placedError) Unwrap() error { return e.cause }

func (r *reading) placeError(err error) error {
	if r.facts.Place == nil {
		return err
	}
	return placedError{r.placed(err.Error()), err}
}
