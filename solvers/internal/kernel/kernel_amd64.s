//go:build !purego

#include "textflag.h"

// CONST broadcasts entry i of the table at R8.
#define CONST(i, y) VBROADCASTSD (8*i)(R8), y

// HORNER sets Y2 = Y2*Y1 + entry i.
#define HORNER(i) CONST(i, Y3); VFMADD213PD Y3, Y1, Y2

// exp(x) = 2^k exp(r), with k = round(x / ln 2) and r = x - k ln 2.
TEXT ·expAVX2(SB), NOSPLIT, $0-32
	MOVQ dst+8(FP), DI
	MOVQ x+16(FP), SI
	MOVQ n+24(FP), CX
	MOVQ table+0(FP), R8
	CONST(0, Y8)
	CONST(1, Y9)
	CONST(2, Y10)
	CONST(3, Y11)
	CONST(4, Y12)
	CONST(5, Y13)
	CONST(6, Y14)
	XORQ AX, AX

loop:
	// Clamp to where the result is 0 or +Inf. This operand order keeps a NaN.
	VMAXPD       (SI)(AX*8), Y8, Y1
	VMINPD       Y1, Y9, Y1
	VMULPD       Y10, Y1, Y0
	VROUNDPD     $0, Y0, Y0
	VFNMADD231PD Y11, Y0, Y1
	VFNMADD231PD Y12, Y0, Y1
	CONST(7, Y2)
	HORNER(8)
	HORNER(9)
	HORNER(10)
	HORNER(11)
	HORNER(12)
	HORNER(13)
	HORNER(14)
	HORNER(15)
	HORNER(16)
	HORNER(17)
	HORNER(18)
	HORNER(19)
	VFMADD213PD  Y3, Y1, Y2

	// Apply 2^k in two halves, so that overflow and underflow round properly.
	VMULPD   Y13, Y0, Y4
	VROUNDPD $0, Y4, Y4
	VSUBPD   Y4, Y0, Y0
	VADDPD   Y14, Y4, Y4
	VADDPD   Y14, Y0, Y0
	VPSLLQ   $52, Y4, Y4
	VPSLLQ   $52, Y0, Y0
	VMULPD   Y4, Y2, Y2
	VMULPD   Y0, Y2, Y2
	VMOVUPD  Y2, (DI)(AX*8)
	ADDQ     $4, AX
	CMPQ     AX, CX
	JLT      loop
	VZEROUPPER
	RET

// With x = 2^e (1+f), 1+f within a factor √2 of 1, and s = f/(2+f):
// log x = e ln 2 + f - s (f - R), where R = 2 atanh(s)/s - 2.
TEXT ·logAVX2(SB), NOSPLIT, $0-40
	MOVQ   dst+8(FP), DI
	MOVQ   x+16(FP), SI
	MOVQ   n+24(FP), CX
	MOVQ   table+0(FP), R8
	CONST(0, Y8)
	CONST(1, Y9)
	CONST(2, Y10)
	CONST(3, Y11)
	CONST(4, Y12)
	CONST(5, Y13)
	VPSUBQ Y10, Y11, Y14 // added to x, it carries into the exponent from √2 on
	XORQ   AX, AX

loop:
	VMOVUPD   (SI)(AX*8), Y0
	VCMPPD    $0x1d, Y8, Y0, Y1 // at least the smallest normal number
	VCMPPD    $0x12, Y9, Y0, Y2 // and finite
	VANDPD    Y1, Y2, Y1
	VMOVMSKPD Y1, DX
	CMPL      DX, $15
	JNE       done

	VPADDQ Y14, Y0, Y4
	VPSRLQ $52, Y4, Y4
	VPSLLQ $52, Y4, Y5
	VPSUBQ Y5, Y0, Y0
	VPADDQ Y11, Y0, Y0 // 1+f
	VPOR   Y12, Y4, Y4
	VSUBPD Y13, Y4, Y4 // e
	VADDPD Y11, Y0, Y5
	VSUBPD Y11, Y0, Y0 // f
	VDIVPD Y5, Y0, Y5  // s
	VMULPD Y5, Y5, Y1
	CONST(8, Y2)
	HORNER(9)
	HORNER(10)
	HORNER(11)
	HORNER(12)
	HORNER(13)
	HORNER(14)
	HORNER(15)
	HORNER(16)
	HORNER(17)

	VFNMADD213PD Y0, Y1, Y2 // f - R
	CONST(7, Y3)
	VMULPD       Y4, Y3, Y3
	VFNMADD231PD Y5, Y2, Y3
	VADDPD       Y3, Y0, Y0
	CONST(6, Y3)
	VFMADD231PD  Y4, Y3, Y0
	VMOVUPD      Y0, (DI)(AX*8)
	ADDQ         $4, AX
	CMPQ         AX, CX
	JLT          loop

done:
	MOVQ AX, ret+32(FP)
	VZEROUPPER
	RET
