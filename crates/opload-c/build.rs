//! Gives the shared library the name under which install.sh puts it.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let name = match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("macos") => "-install_name,@rpath/libopload.1.dylib",
        _ => "-soname,libopload.so.1",
    };
    println!("cargo::rustc-link-arg-cdylib=-Wl,{name}");
}
