//! The audio device on Windows and macOS.

pub use tinyaudio::OutputDevice as Device;
use tinyaudio::{OutputDeviceParameters, run_output_device};

use super::{CHUNK, SAMPLE_RATE, SharedMixer};

pub(super) fn open(mixer: SharedMixer) -> Option<Device> {
    let parameters = OutputDeviceParameters {
        sample_rate: SAMPLE_RATE as usize,
        channels_count: 2,
        channel_sample_count: 4 * CHUNK,
    };
    let fill = move |samples: &mut [f32]| {
        if let Ok(mut mixer) = mixer.lock() {
            samples.chunks_mut(2).for_each(|both| both.fill(f32::from(mixer.sample()) / 32768.0));
        }
    };
    run_output_device(parameters, fill).ok()
}
