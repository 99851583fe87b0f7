// These stand alone so that the workbench can import them.
export const WORKBOOK_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
export const FORM_TYPE = 'multipart/form-data';
