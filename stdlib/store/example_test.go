package store_test

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/tscript/tscript/stdlib/store"
	"github.com/tscript/tscript/stdlib/table"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func point(sweep store.Digest, index int, load, blocking float64) *store.Point {
	return &store.Point{
		Sweep: sweep, Index: index,
		At:     store.Fields{{Name: "load", Cell: table.Number(load)}},
		Result: store.Fields{{Name: "blocking", Cell: table.Number(blocking)}},
	}
}

func ExampleStore_Get() {
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()
	points, err := store.Open(dir)
	check(err)
	sweep := store.Digest{}.With("erlang", "trunks=10") // all that the results depend on

	_, err = points.Get(sweep, 0)
	fmt.Println(errors.Is(err, store.ErrMissing))
	check(points.Put(point(sweep, 0, 5, 0.018385)))
	p, err := points.Get(sweep, 0)
	check(err)
	fmt.Println(p.Result[0].Cell)
	// Output:
	// true
	// 0.018385
}

func ExampleRead() {
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()
	points, err := store.Open(dir)
	check(err)
	sweep := store.Digest{}.With("erlang", "trunks=10")
	check(points.Put(point(sweep, 10, 8, 0.121661)))
	check(points.Put(point(sweep, 2, 5, 0.018385)))

	sweeps, err := store.Read(context.Background(), dir, nil)
	check(err)
	fmt.Println(sweeps[0].Indexes)
	fmt.Println(sweeps[0].Table)
	// Output:
	// [2 10]
	// load  blocking
	// ----  --------
	//    5  0.018385
	//    8  0.121661
}
