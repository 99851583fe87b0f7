/** The media type of an .xlsx file. It stands alone so that the workbench can import it. */
export const WORKBOOK_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
