package job_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/tscript/tscript/solvers/job"
)

func ExampleWith() {
	ctx := job.With(context.Background(), job.Hooks{
		Warn: func(message string) { fmt.Println("warning:", message) },
		Reserve: func(bytes int64) error {
			if bytes > 1<<20 {
				return errors.New("over the budget")
			}
			return nil
		},
	})
	// A solver that is given ctx does this.
	job.Warn(ctx, "the fit rests on only %d values", 12)
	fmt.Println(job.Reserve(ctx, 1e6))
	// Output:
	// warning: the fit rests on only 12 values
	// over the budget
}

func ExampleEach() {
	// Each call writes its own result, so the number of workers changes nothing.
	squares := make([]int, 5)
	err := job.Each(context.Background(), len(squares), func(_, i int) error {
		squares[i] = i * i
		return nil
	})
	fmt.Println(squares, err)
	// Output: [0 1 4 9 16] <nil>
}
