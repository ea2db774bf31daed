package job

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
)

// Each calls do for i = 0, ..., n-1 on up to [Workers] goroutines. The worker
// number, from 0, lets do reuse scratch space; results must not depend on it.
//
// Each starts no more calls after a failure or a cancellation, and returns the
// error of the lowest i that failed, which is the same for any number of
// workers. A panic in do becomes an error, since a host cannot recover a panic
// on a goroutine that it did not start.
func Each(ctx context.Context, n int, do func(worker, i int) error) error {
	var (
		next   atomic.Int64
		mu     sync.Mutex
		first  = n
		result error
		wg     sync.WaitGroup
	)
	work := func(worker int) {
		for {
			i := int(next.Add(1) - 1)
			if i >= n {
				return
			}
			err := ctx.Err()
			if err == nil {
				err = recovering(do, worker, i)
			}
			if err != nil {
				next.Store(int64(n))
				mu.Lock()
				if i < first {
					first, result = i, err
				}
				mu.Unlock()
				return
			}
		}
	}
	for worker := 1; worker < min(Workers(ctx), n); worker++ {
		wg.Go(func() { asWorker(ctx, func() { work(worker) }) })
	}
	work(0)
	wg.Wait()
	return result
}

// Serial returns a context for the work inside an [Each], which already fills
// the cores.
func Serial(ctx context.Context) context.Context {
	h := hooks(ctx)
	h.Workers = 1
	return With(ctx, h)
}

func recovering(do func(worker, i int) error, worker, i int) (err error) {
	defer func() {
		r := recover()
		if stopped, ok := r.(interruption); ok {
			err = stopped.error
		} else if r != nil {
			err = fmt.Errorf("internal error: %v", r)
		}
	}()
	return do(worker, i)
}
