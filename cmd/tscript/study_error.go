package main

import (
	"errors"
	"regexp"

	"github.com/tscript/tscript/runtime"
)

// studyError is the failure of a bundled study. Its user gave parameters and
// files, and has no use for a place in source that they did not write.
type studyError struct {
	study string
	cause *runtime.Error
}

// studyCalls matches the functions through which an error only passed.
var studyCalls = regexp.MustCompile(`^(study\.(attempt|fail): )+`)

func (e studyError) Error() string {
	return e.study + ": " + studyCalls.ReplaceAllString(e.cause.Message, "")
}

func (e studyError) Unwrap() error { return e.cause }

// withoutPlace turns a script's error into a studyError, and leaves any other as it is.
func withoutPlace(study string, err error) error {
	var placed *runtime.Error
	if !errors.As(err, &placed) || err.Error() != placed.Error() {
		return err
	}
	return studyError{study: study, cause: placed}
}
