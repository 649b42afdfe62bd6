//! Handing files to the user.

use crate::app::workspace;
use js_sys::{Array, Promise};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::time::Duration;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, BlobPropertyBag, CanvasRenderingContext2d, File, HtmlAnchorElement, HtmlCanvasElement,
    HtmlImageElement, Url,
};

/// The width of a journal's page, 18 cm, at 300 dots an inch.
const PRINT_WIDTH: u32 = 2126;
const LEAST_SCALE: u32 = 4;

pub fn text_file(name: &str, text: &str) -> File {
    File::new_with_str_sequence(&Array::of1(&text.into()), name).expect("any text can be a file")
}

pub fn named(name: &str, blob: &JsValue) -> File {
    File::new_with_blob_sequence(&Array::of1(blob), name).expect("any blob can be a file")
}

fn element<T: JsCast>(tag: &str) -> Result<T, JsValue> {
    document().create_element(tag).map(JsCast::unchecked_into)
}

fn object_url(blob: &Blob) -> Result<String, JsValue> {
    let url = Url::create_object_url_with_blob(blob)?;
    let to_revoke = url.clone();
    // A download has taken hold of the blob long before this.
    set_timeout(move || drop(Url::revoke_object_url(&to_revoke)), Duration::from_secs(60));
    Ok(url)
}

pub fn report(saved: Result<(), JsValue>) {
    if saved.is_err() {
        workspace::get().toast.set(Some("The browser would not save the file.".into()));
    }
}

pub fn blob(name: &str, blob: &Blob) {
    report(element::<HtmlAnchorElement>("a").and_then(|link| {
        link.set_href(&object_url(blob)?);
        link.set_download(name);
        link.click();
        Ok(())
    }));
}

pub fn text(name: &str, text: &str) {
    blob(name, &text_file(name, text));
}

async fn decoded(blob: &Blob) -> Result<HtmlImageElement, JsValue> {
    let image = HtmlImageElement::new()?;
    image.set_src(&object_url(blob)?);
    JsFuture::from(image.decode()).await?;
    Ok(image)
}

/// Dark on white, whatever the page's theme.
pub fn png(name: String, svg: String) {
    spawn_local(async { report(stacked(name, None, svg).await) });
}

pub fn png_with_legend(name: String, picture: Blob, legend: String) {
    spawn_local(async { report(stacked(name, Some(picture), legend).await) });
}

/// Saves a drawing as a PNG, below a picture if there is one.
async fn stacked(name: String, above: Option<Blob>, svg: String) -> Result<(), JsValue> {
    let options = BlobPropertyBag::new();
    options.set_type("image/svg+xml");
    let drawing = Blob::new_with_str_sequence_and_options(&Array::of1(&svg.into()), &options)?;
    let drawing = decoded(&drawing).await?;
    let wanted =
        if above.is_some() { 0 } else { PRINT_WIDTH.div_ceil(drawing.natural_width().max(1)) };
    let mut images = vec![(drawing, wanted.max(LEAST_SCALE))];
    if let Some(picture) = above {
        images.insert(0, (decoded(&picture).await?, 1));
    }
    let size = |(image, scale): &(HtmlImageElement, u32)| {
        [image.natural_width() * scale, image.natural_height() * scale]
    };
    let canvas: HtmlCanvasElement = element("canvas")?;
    canvas.set_width(images.iter().map(|image| size(image)[0]).max().unwrap_or(1));
    canvas.set_height(images.iter().map(|image| size(image)[1]).sum());
    let context: CanvasRenderingContext2d =
        canvas.get_context("2d")?.ok_or(JsValue::NULL)?.unchecked_into();
    context.set_fill_style_str("#fff");
    context.fill_rect(0.0, 0.0, canvas.width().into(), canvas.height().into());
    let mut top = 0.0;
    for image in &images {
        let [width, height] = size(image).map(f64::from);
        let left = (f64::from(canvas.width()) - width) / 2.0;
        context
            .draw_image_with_html_image_element_and_dw_and_dh(&image.0, left, top, width, height)?;
        top += height;
    }
    let encoded = Promise::new(&mut |resolve, reject| {
        drop(canvas.to_blob(&resolve).map_err(|e| reject.call1(&JsValue::NULL, &e)))
    });
    JsFuture::from(encoded).await?.dyn_into().map(|png| blob(&name, &png))
}
