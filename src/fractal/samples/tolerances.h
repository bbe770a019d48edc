#pragma once
// The kernels' thresholds. Throughout, d is the derivative of z by the position in samples, so an error e in z is the
// same as moving the sample by e / |d| sample spacings. All the shortcuts together may move a sample by a thousandth of
// a spacing, or 2⁻¹⁰. A video's finer grids inherit samples from coarser ones, which multiplies that by up to 8. An
// *offset* is a sample's z minus the reference orbit's.

#include <cstdint>

namespace mandelreel {

// Plain doubles: iteration without perturbation, which rounds each step by 2⁻⁵³ or so.

/// log2 of the least sample spacing at which plain doubles serve a whole view. That leaves 19 bits to spare.
constexpr double log_least_plain_spacing = -33;
/// In a deep view, samples leave perturbation once offsets are this large, when no bilinear approximation applies.
constexpr double plain_offset = 0x1p-9;
/// When samples leave perturbation, others of the batch go along if their offsets are this large, so that the batch
/// does not linger half empty.
constexpr double plain_offset_of_follower = plain_offset / 256;
/// A sample returns to perturbation if |d| ends a run of plain steps below this. |d| grows at most fourfold a step, so
/// otherwise it stayed above 2⁻⁴⁰, where a double still places a sample within 1/2000 of its spacing.
constexpr double plain_exit_d = 0x1p-26;
/// Rounding c makes the same error at every step, so an orbit that creeps adds it up. After many plain steps |d| must
/// be at least this times their number, which keeps the summed error under 2⁻¹⁴ sample spacings.
constexpr double plain_exit_d_per_step = 0x1p-39;
/// To leave perturbation, a sample's |d| must be this many times the |d| at which it would return, or samples would go
/// back and forth.
constexpr double plain_entry_margin = 16;

// Perturbation.

/// Offsets below 2 to this power are held rescaled, which leaves room for a step to shrink them.
constexpr double log_rescale_below = -400;
/// Unscaled offsets below this are about to underflow when they are squared.
constexpr double least_unscaled_offset = 0x1p-450;
/// A reference nearer to 0 than this shrinks offsets so much in one step that they may need rescaling.
constexpr double least_walked_reference = 0x1p-40;
/// While the terms that a bilinear approximation drops add up to less than 2 to this power of its result, no offset
/// comes near cancelling its reference, so `walk_freely` may take those steps unchecked.
constexpr double log_free_walk_share = -3;
/// No offset underflows during `walk_freely` if it starts and ends above 2 to this power.
constexpr double log_least_free_offset = -150;
/// A sample rebases along with others of its batch only if that multiplies its offset by at most this.
constexpr double rebase_along_growth = 16;
/// A sample rebases along with others of its batch only if that leaves |z| / |d| below this many sample spacings, so
/// that rounding z moves the sample by 2⁻²⁹ spacings at most.
constexpr double rebase_along_samples = 0x1p24;
/// A sample exactly on the reference would have no size by which to scale its derivative. So a lattice that uses
/// perturbation is shifted by this many sample spacings.
constexpr double off_reference = 0x1p-26;
/// Stands for log2 of 0.
constexpr double log_of_nothing = -1e18;

// Bilinear approximation (BLA).

/// How far all the BLAs that a sample takes may move it, in sample spacings. The BLAs of the series that the sample
/// starts from have as much again. Errors are overestimated and seldom point the same way, so their real sum is several
/// times smaller.
constexpr double bla_budget = 0x1p-10;
/// log2 of how far a sample's first BLA may move it, in sample spacings.
constexpr double log_first_bla_error = -13;
/// Each later BLA's allowance is the first's times the share of `bla_budget` that is left, raised to this power. The
/// n-th BLA then has about n^(−4/3) of the budget, which never runs out and does not starve a long orbit.
constexpr double bla_budget_falloff = 4;
/// log2 of the greatest share of its result that a BLA may drop. This limit bounds the error in d.
constexpr double log_greatest_bla_share = -11;
/// Replaces `log_greatest_bla_share` for whole counts, which need a sample to be on the same side of the escape radius
/// as its reference.
constexpr double log_greatest_counted_bla_share = -22;
/// Without `KernelOptions::error_budget`, log2 of how far the dropped term of any one step of a BLA may move a sample,
/// in sample spacings.
constexpr double log_bla_step_tolerance = -15;

// Series approximation. *Probes* are test points on the rim of a disc of samples, which fix a polynomial for the disc.

/// Probes are iterated while their polynomial is right to this many sample spacings on the rim.
constexpr double probe_tolerance = 0x1p-15;
/// A BLA allows for a probe's |z| / |d| being 2 to this power times what it would be with no zero of d nearby.
constexpr double log_probe_leverage = 16;
/// A sample starts from a series only if the series' error moves it by less than this many sample spacings.
constexpr double series_tolerance = 0x1p-12;
/// The rounding of a polynomial's coefficients and sum, as a share of the largest offset.
constexpr double series_rounding = 0x1p-48;
/// The rounding error in z that plain steps have put into the probes.
constexpr double plain_series_rounding = 0x1p-50;

/// A *jump* (many plain steps as one polynomial in z) is taken only if its error moves a sample by less than this many
/// sample spacings. The sample's d grows from one jump to the next, so few of these errors add up.
constexpr double jump_tolerance = 0x1p-15;
/// Jumps need every sample's c to be within 2 to this power of the reference's, which is less than its rounding.
constexpr double log_greatest_jumping_offset = -56;

/// A bound on the error of a stripe average that is interpolated between probes. The average runs to about ±8.
constexpr double stripe_tolerance = 0.03;
/// A step whose |d| is smaller than a later one's by 2 to this power no longer counts for a trap.
constexpr double log_trap_memory = 9;

/// A formula with *folds* (absolute values) has orbits that stay chaotic within a minibrot for ever, and never grow to
/// size 1. Such a sample is cleared as dust (detail finer than the samples) once |d / z|² is this many times the |d|²
/// that resolves dust elsewhere, which an orbit that only passes near 0 seldom reaches.
constexpr double resolving_margin_in_minibrots = 0x1p24;

/// How far a sample may be, in sample spacings, from the one that is turned about a nucleus to stand for it. A sample
/// may be turned twice.
constexpr double symmetry_tolerance = 0x1p-13;

// Cycle detection.

/// After n steps, z has returned if it differs from its earlier value by at most this / n, as a share of |z|.
constexpr double returned_z_share = 0x1p-10;
/// After n steps, d has returned if it differs from its earlier value by at most this / n, as a share of |d|.
constexpr double returned_d_share = 0x1p-5;
/// z cannot have returned if its real part differs by more than this share of |z|, which spares the full test.
constexpr double far_from_return = 2 * returned_z_share;
/// A |d| beyond this is about to overflow, and proves nothing.
constexpr double greatest_compared_d = 0x1p900;
/// The checkpoint, the earlier z and d that an orbit is compared with, is renewed when the count has grown by this
/// factor, as in Brent's cycle detection.
constexpr double checkpoint_growth = 1.25;

/// A whole count ends at the first step beyond the escape radius. This slack, added to the radius squared, keeps a
/// reference that lies on that circle, as −2 does, from counting as escaped by rounding.
constexpr double escape_slack = 1e-6;

}  // namespace mandelreel
