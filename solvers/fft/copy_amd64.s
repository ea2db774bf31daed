//go:build !purego

#include "textflag.h"

// ROW points AX at the current row and DX at its first quad in the buffer, and
// sets R11 to the distance in bytes to the row lookAhead places on.
#define ROW \
	MOVQ (R8), AX;    \
	MOVQ 64(R8), R11; \
	SUBQ AX, R11;     \
	SHLQ $4, R11;     \
	SHLQ $4, AX;      \
	ADDQ SI, AX;      \
	MOVQ DI, DX;      \
	MOVQ R10, BX

#define NEXT \
	ADDQ $64, AX; \
	ADDQ R9, DX;  \
	DECQ BX;      \
	JNZ  group;   \
	ADDQ $8, R8;  \
	ADDQ $64, DI; \
	DECQ CX;      \
	JNZ  row

TEXT ·gatherAVX2(SB), NOSPLIT, $0-64
	MOVQ         buf+0(FP), DI
	MOVQ         stride+8(FP), R9
	MOVQ         x+16(FP), SI
	MOVQ         rows+24(FP), R8
	MOVQ         height+32(FP), CX
	MOVQ         quads+40(FP), R10
	VBROADCASTSD re+48(FP), Y4
	VBROADCASTSD im+56(FP), Y5
	SHLQ         $6, R9

row:
	ROW

group:
	PREFETCHT0 (AX)(R11*1)
	VMOVUPD    (AX), Y0
	VMOVUPD    32(AX), Y1
	VUNPCKLPD  Y1, Y0, Y2
	VUNPCKHPD  Y1, Y0, Y3
	VMULPD     Y4, Y2, Y2
	VMULPD     Y5, Y3, Y3
	VMOVUPD    Y2, (DX)
	VMOVUPD    Y3, 32(DX)
	NEXT
	VZEROUPPER
	RET

TEXT ·scatterAVX2(SB), NOSPLIT, $0-64
	MOVQ         buf+0(FP), DI
	MOVQ         stride+8(FP), R9
	MOVQ         x+16(FP), SI
	MOVQ         rows+24(FP), R8
	MOVQ         height+32(FP), CX
	MOVQ         quads+40(FP), R10
	VBROADCASTSD re+48(FP), Y4
	VBROADCASTSD im+56(FP), Y5
	SHLQ         $6, R9

row:
	ROW

group:
	PREFETCHT0 (AX)(R11*1)
	VMULPD     (DX), Y4, Y0
	VMULPD     32(DX), Y5, Y1
	VUNPCKLPD  Y1, Y0, Y2
	VUNPCKHPD  Y1, Y0, Y3
	VMOVUPD    Y2, (AX)
	VMOVUPD    Y3, 32(AX)
	NEXT
	VZEROUPPER
	RET
