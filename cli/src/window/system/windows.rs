//! Windows, where a full screen is a window with no frame that covers its monitor.

use std::ptr;

use minifb::Window;
use windows_sys::Win32::{
    Foundation::HWND,
    Graphics::Gdi::{GetMonitorInfoW, MONITOR_DEFAULTTONEAREST, MONITORINFO, MonitorFromWindow},
    UI::WindowsAndMessaging::{
        GWL_STYLE, GetWindowLongW, GetWindowPlacement, HWND_TOP, IsIconic, SWP_FRAMECHANGED, SWP_NOMOVE,
        SWP_NOSIZE, SetWindowLongW, SetWindowPlacement, SetWindowPos, WINDOWPLACEMENT, WS_OVERLAPPEDWINDOW,
    },
};

use super::System;

pub struct Win32 {
    window: HWND,
    /// In full screen, the style and the place to go back to.
    framed: Option<(i32, WINDOWPLACEMENT)>,
}

impl System for Win32 {
    fn connect() -> Result<Self, String> {
        Ok(Self { window: ptr::null_mut(), framed: None })
    }

    fn attach(&mut self, window: &mut Window) {
        self.window = window.get_window_handle();
    }

    fn is_minimised(&self) -> bool {
        // SAFETY: minifb's handle is the window's.
        unsafe { IsIconic(self.window) != 0 }
    }

    fn toggle_full_screen(&mut self) {
        let window = self.window;
        // SAFETY: minifb's handle is the window's, and each structure that is filled in states its size.
        unsafe {
            if let Some((style, placement)) = self.framed.take() {
                SetWindowLongW(window, GWL_STYLE, style);
                SetWindowPlacement(window, &placement);
                SetWindowPos(window, HWND_TOP, 0, 0, 0, 0, SWP_NOMOVE | SWP_NOSIZE | SWP_FRAMECHANGED);
                return;
            }
            let mut placement =
                WINDOWPLACEMENT { length: size_of::<WINDOWPLACEMENT>() as u32, ..Default::default() };
            let mut monitor = MONITORINFO { cbSize: size_of::<MONITORINFO>() as u32, ..Default::default() };
            if GetWindowPlacement(window, &mut placement) != 0
                && GetMonitorInfoW(MonitorFromWindow(window, MONITOR_DEFAULTTONEAREST), &mut monitor) != 0
            {
                let (style, area) = (GetWindowLongW(window, GWL_STYLE), monitor.rcMonitor);
                let (width, height) = (area.right - area.left, area.bottom - area.top);
                SetWindowLongW(window, GWL_STYLE, style & !(WS_OVERLAPPEDWINDOW as i32));
                SetWindowPos(window, HWND_TOP, area.left, area.top, width, height, SWP_FRAMECHANGED);
                self.framed = Some((style, placement));
            }
        }
    }
}
