package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
)

// input writes a file of n records, and returns the sum of their amounts.
type input func(ctx context.Context, b *bench, path string, n int) (total float64, err error)

// capture writes UDP packets that arrive at 20,000 a second.
func capture(ctx context.Context, b *bench, path string, n int) (float64, error) {
	binary, err := b.compile(ctx, "mkpcap")
	if err != nil {
		return 0, err
	}
	u, err := execute(ctx, nil, binary, path, strconv.Itoa(n))
	if err != nil {
		return 0, err
	}
	var packets, bytes float64
	_, err = fmt.Sscanf(u.output, "packets=%g bytes=%g", &packets, &bytes)
	return bytes, err
}

// amounts writes one column of numbers with three decimals.
func amounts(ctx context.Context, _ *bench, path string, n int) (float64, error) {
	return writeLines(ctx, path, n, func(line []byte, r *rand.Rand) ([]byte, float64) {
		amount := float64(r.IntN(1e7)) / 1000
		return strconv.AppendFloat(line, amount, 'f', 3, 64), amount
	})
}

// packetList writes times in seconds, with six decimals, and sizes.
func packetList(ctx context.Context, _ *bench, path string, n int) (float64, error) {
	var micros int
	return writeLines(ctx, path, n, func(line []byte, r *rand.Rand) ([]byte, float64) {
		micros += 1 + r.IntN(2000)
		size := 64 + r.IntN(1455)
		return fmt.Appendf(line, "%d.%06d %d", micros/1e6, micros%1e6, size), float64(size)
	})
}

func writeLines(ctx context.Context, path string, n int, next func([]byte, *rand.Rand) ([]byte, float64)) (total float64, err error) {
	file, err := os.Create(path)
	if err != nil {
		return 0, err
	}
	w, r := bufio.NewWriterSize(file, 1<<16), rand.New(rand.NewPCG(1, 2))
	var line []byte
	for i := 0; i < n && err == nil; i++ {
		var amount float64
		line, amount = next(line[:0], r)
		line = append(line, '\n')
		total += amount
		if _, err = w.Write(line); err == nil {
			err = ctx.Err()
		}
	}
	// Without Sync the kernel would still be writing the file out while its reader is timed.
	return total, errors.Join(err, w.Flush(), file.Sync(), file.Close())
}
