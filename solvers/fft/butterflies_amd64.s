//go:build !purego

#include "textflag.h"

// Registers of the butterflies:
//   DI the butterfly's first quad   R9  the span in bytes, R10 three times that
//   CX the end of the data          BX  the end of the block's first span
//   R8 the stage's twiddles         SI  the butterfly's twiddles

// START turns the counts in CX and R9 into addresses.
#define START \
	SHLQ $6, CX; \
	ADDQ DI, CX; \
	SHLQ $6, R9; \
	LEAQ (R9)(R9*2), R10

#define BLOCK \
	MOVQ R8, SI; \
	LEAQ (DI)(R9*1), BX

// NEXT moves to the next butterfly, or skips the other spans to the next block.
#define NEXT(twiddleBytes, skip) \
	ADDQ $twiddleBytes, SI; \
	ADDQ $64, DI;           \
	CMPQ DI, BX;            \
	JCS  butterfly;         \
	LEAQ skip, DI;          \
	CMPQ DI, CX;            \
	JCS  block

// PUT stores (re, im) times the twiddle at w(SI). It spoils im, Y12, Y13 and Y14.
#define PUT(re, im, w, dstRe, dstIm) \
	VBROADCASTSD w(SI), Y12;     \
	VBROADCASTSD (w+8)(SI), Y13; \
	VMULPD       Y12, re, Y14;   \
	VFNMADD231PD Y13, im, Y14;   \
	VMULPD       Y12, im, im;    \
	VFMADD231PD  Y13, re, im;    \
	VMOVUPD      Y14, dstRe;     \
	VMOVUPD      im, dstIm

// PAIR sets sum = a + b and diff = a - b, from memory. It spoils Y14.
#define PAIR(a, b, sum, diff) \
	VMOVUPD a, diff;        \
	VMOVUPD b, Y14;         \
	VADDPD  Y14, diff, sum; \
	VSUBPD  Y14, diff, diff

TEXT ·radix2AVX2(SB), NOSPLIT, $0-32
	MOVQ x+0(FP), DI
	MOVQ n+8(FP), CX
	MOVQ span+16(FP), R9
	MOVQ twiddles+24(FP), R8
	START

block:
	BLOCK

butterfly:
	PAIR((DI), (DI)(R9*1), Y0, Y2)
	PAIR(32(DI), 32(DI)(R9*1), Y1, Y3)
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	PUT(Y2, Y3, 0, (DI)(R9*1), 32(DI)(R9*1))
	NEXT(16, (DI)(R9*1))
	VZEROUPPER
	RET

TEXT ·radix4AVX2(SB), NOSPLIT, $0-32
	MOVQ x+0(FP), DI
	MOVQ n+8(FP), CX
	MOVQ span+16(FP), R9
	MOVQ twiddles+24(FP), R8
	START

block:
	BLOCK

butterfly:
	PAIR((DI), (DI)(R9*2), Y0, Y2)
	PAIR(32(DI), 32(DI)(R9*2), Y1, Y3)
	PAIR((DI)(R9*1), (DI)(R10*1), Y4, Y6)
	PAIR(32(DI)(R9*1), 32(DI)(R10*1), Y5, Y7)
	VADDPD  Y4, Y0, Y8
	VADDPD  Y5, Y1, Y9
	VMOVUPD Y8, (DI)
	VMOVUPD Y9, 32(DI)
	VSUBPD  Y4, Y0, Y0 // output 2
	VSUBPD  Y5, Y1, Y1
	VADDPD  Y7, Y2, Y4 // output 1
	VSUBPD  Y6, Y3, Y5
	VSUBPD  Y7, Y2, Y2 // output 3
	VADDPD  Y6, Y3, Y3
	CMPQ    SI, R8
	JEQ     first
	PUT(Y4, Y5, 0, (DI)(R9*1), 32(DI)(R9*1))
	PUT(Y0, Y1, 16, (DI)(R9*2), 32(DI)(R9*2))
	PUT(Y2, Y3, 32, (DI)(R10*1), 32(DI)(R10*1))

next:
	NEXT(48, (DI)(R10*1))
	VZEROUPPER
	RET

first:
	// The twiddles of a block's first butterfly are all 1.
	VMOVUPD Y4, (DI)(R9*1)
	VMOVUPD Y5, 32(DI)(R9*1)
	VMOVUPD Y0, (DI)(R9*2)
	VMOVUPD Y1, 32(DI)(R9*2)
	VMOVUPD Y2, (DI)(R10*1)
	VMOVUPD Y3, 32(DI)(R10*1)
	JMP     next

TEXT ·radix3AVX2(SB), NOSPLIT, $0-40
	MOVQ         x+0(FP), DI
	MOVQ         n+8(FP), CX
	MOVQ         span+16(FP), R9
	MOVQ         twiddles+24(FP), R8
	MOVQ         unit+32(FP), DX
	VBROADCASTSD 16(DX), Y10
	VBROADCASTSD 24(DX), Y11
	START

block:
	BLOCK

butterfly:
	PAIR((DI)(R9*1), (DI)(R9*2), Y0, Y2)
	PAIR(32(DI)(R9*1), 32(DI)(R9*2), Y1, Y3)
	VMOVUPD     (DI), Y4
	VMOVUPD     32(DI), Y5
	VADDPD      Y0, Y4, Y6
	VADDPD      Y1, Y5, Y7
	VMOVUPD     Y6, (DI)
	VMOVUPD     Y7, 32(DI)
	VFMADD231PD Y10, Y0, Y4
	VFMADD231PD Y10, Y1, Y5
	VMULPD      Y11, Y2, Y2
	VMULPD      Y11, Y3, Y3
	VSUBPD      Y3, Y4, Y0
	VADDPD      Y2, Y5, Y1
	VADDPD      Y3, Y4, Y4
	VSUBPD      Y2, Y5, Y5
	PUT(Y0, Y1, 0, (DI)(R9*1), 32(DI)(R9*1))
	PUT(Y4, Y5, 16, (DI)(R9*2), 32(DI)(R9*2))
	NEXT(32, (DI)(R9*2))
	VZEROUPPER
	RET

// OUTPUTS5 forms two conjugate outputs of radix 5, in (Y10, Y11) and (Y8, Y9),
// from the sums in Y0 to Y3, the differences in Y4 to Y7, and the roots of unity
// at a(DX) and b(DX).
#define OUTPUTS5(a, b) \
	VBROADCASTSD a(DX), Y12;     \
	VBROADCASTSD b(DX), Y13;     \
	VMOVUPD      (DI), Y8;       \
	VMOVUPD      32(DI), Y9;     \
	VFMADD231PD  Y12, Y0, Y8;    \
	VFMADD231PD  Y12, Y1, Y9;    \
	VFMADD231PD  Y13, Y2, Y8;    \
	VFMADD231PD  Y13, Y3, Y9;    \
	VBROADCASTSD (a+8)(DX), Y10; \
	VBROADCASTSD (b+8)(DX), Y11; \
	VMULPD       Y10, Y4, Y12;   \
	VMULPD       Y10, Y5, Y13;   \
	VFMADD231PD  Y11, Y6, Y12;   \
	VFMADD231PD  Y11, Y7, Y13;   \
	VSUBPD       Y13, Y8, Y10;   \
	VADDPD       Y12, Y9, Y11;   \
	VADDPD       Y13, Y8, Y8;    \
	VSUBPD       Y12, Y9, Y9

TEXT ·radix5AVX2(SB), NOSPLIT, $0-40
	MOVQ x+0(FP), DI
	MOVQ n+8(FP), CX
	MOVQ span+16(FP), R9
	MOVQ twiddles+24(FP), R8
	MOVQ unit+32(FP), DX
	START

block:
	BLOCK

butterfly:
	PAIR((DI)(R9*1), (DI)(R9*4), Y0, Y4)
	PAIR(32(DI)(R9*1), 32(DI)(R9*4), Y1, Y5)
	PAIR((DI)(R9*2), (DI)(R10*1), Y2, Y6)
	PAIR(32(DI)(R9*2), 32(DI)(R10*1), Y3, Y7)
	OUTPUTS5(16, 32)
	PUT(Y10, Y11, 0, (DI)(R9*1), 32(DI)(R9*1))
	PUT(Y8, Y9, 48, (DI)(R9*4), 32(DI)(R9*4))
	OUTPUTS5(32, 64)
	PUT(Y10, Y11, 16, (DI)(R9*2), 32(DI)(R9*2))
	PUT(Y8, Y9, 32, (DI)(R10*1), 32(DI)(R10*1))
	VADDPD  Y2, Y0, Y0
	VADDPD  Y3, Y1, Y1
	VADDPD  (DI), Y0, Y0
	VADDPD  32(DI), Y1, Y1
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	NEXT(64, (DI)(R9*4))
	VZEROUPPER
	RET

TEXT ·twiddleAVX2(SB), NOSPLIT, $0-32
	MOVQ x+0(FP), DI
	MOVQ lanes+8(FP), DX
	MOVQ common+16(FP), SI
	MOVQ n+24(FP), CX

loop:
	VMOVUPD      (DI), Y0
	VMOVUPD      32(DI), Y1
	VMULPD       (DX), Y0, Y2
	VMULPD       (DX), Y1, Y3
	VFNMADD231PD 32(DX), Y1, Y2
	VFMADD231PD  32(DX), Y0, Y3
	PUT(Y2, Y3, 0, (DI), 32(DI))
	ADDQ         $64, DI
	ADDQ         $64, DX
	ADDQ         $16, SI
	DECQ         CX
	JNZ          loop
	VZEROUPPER
	RET
