//! The choice of instruction set, made at run time.

use std::fmt;

use pulp::{Simd as _, WithSimd};

/// An instruction set for the matrix kernels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simd {
    /// Plain Rust, for any processor.
    Portable,
    /// x86-64 with AVX2 and FMA.
    Avx2,
    /// x86-64 with AVX-512.
    Avx512,
    /// 64-bit Arm.
    Neon,
}

impl Simd {
    const ALL: [Self; 4] = [Self::Portable, Self::Neon, Self::Avx2, Self::Avx512];

    /// Those that this processor has, the fastest last.
    pub fn available() -> Vec<Self> {
        Self::ALL
            .into_iter()
            .filter(|simd| simd.is_available())
            .collect()
    }

    /// The fastest one that this processor has.
    pub fn best() -> Self {
        Self::ALL
            .into_iter()
            .rfind(|simd| simd.is_available())
            .unwrap_or(Self::Portable)
    }

    /// The one for a loop that is bound by its stores, which take twice as long at 512 bits.
    pub(crate) fn for_stores(self) -> Self {
        if self == Self::Avx512 {
            Self::Avx2
        } else {
            self
        }
    }

    pub(crate) fn is_available(self) -> bool {
        match self {
            Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => pulp::x86::V3::try_new().is_some(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => pulp::x86::V4::try_new().is_some(),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => pulp::aarch64::Neon::try_new().is_some(),
            _ => false,
        }
    }
}

impl fmt::Display for Simd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Portable => "portable",
            Self::Avx2 => "AVX2",
            Self::Avx512 => "AVX-512",
            Self::Neon => "NEON",
        })
    }
}

/// Runs `job` compiled for `simd`, or the portable code if this processor lacks it.
#[inline]
pub fn dispatch<Job: WithSimd>(simd: Simd, job: Job) -> Job::Output {
    #[cfg(target_arch = "x86_64")]
    {
        use pulp::x86::{V3, V4};
        if let (Simd::Avx2, Some(avx2)) = (simd, V3::try_new()) {
            return pulp::Simd::vectorize(avx2, job);
        }
        if let (Simd::Avx512, Some(avx512)) = (simd, V4::try_new()) {
            return pulp::Simd::vectorize(avx512, job);
        }
    }
    #[cfg(target_arch = "aarch64")]
    if let (Simd::Neon, Some(neon)) = (simd, pulp::aarch64::Neon::try_new()) {
        return pulp::Simd::vectorize(neon, job);
    }
    let _ = simd;
    pulp::Scalar128b.vectorize(job)
}
