//! `wasm-bindgen --target no-modules --no-typescript`, without the web server and the TLS client
//! that make wasm-bindgen-cli slow to install. Usage: bindgen WASM FOLDER

use std::{env, error::Error};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, wasm, folder] = &env::args_os().collect::<Vec<_>>()[..] else {
        return Err("Usage: bindgen WASM FOLDER".into());
    };
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(wasm)
        .no_modules(true)?
        .omit_default_module_path(false)
        .generate(folder)?;
    Ok(())
}
